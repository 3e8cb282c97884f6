import { createHash } from 'node:crypto';
import {
  describeLimit,
  describeWhere,
  OUTCOMES,
  sections,
  standingsOf,
  tally,
  whyFailing,
} from '../formats/wording.js';
import type { JudgedReport } from '../gate/budget/verdict.js';
import type { Report } from '../report/report.js';
import type { ReportViews } from '../views/views.js';
import type { CodeExcerpt, PageSnapshot, ShownVerdict } from './api-types.js';
import { contentPolicy, readAsset } from './assets.js';
import { takeSnapshot } from './snapshot.js';
import { codeOf } from './source-code.js';

const hash = (text: string) => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;

const MAX_LIMITS = 40;

function shownVerdict(report: JudgedReport): ShownVerdict {
  const { exitCode, problems } = report.verdict;
  const { failing, exceeded } = sections(report);
  const limits = exceeded.slice(0, MAX_LIMITS).map(describeLimit);
  return {
    passed: exitCode === 0,
    outcome: OUTCOMES[exitCode],
    tally: tally(report),
    details: [...problems, ...limits],
    ...standingsOf(report),
    worse: failing.flatMap((place) => {
      const why = whyFailing(place);
      return why ? { id: place.id, why, where: describeWhere(place) } : [];
    }),
  };
}

async function codeFor({ findings }: Report, project: string): Promise<PageSnapshot['code']> {
  const code: Record<string, CodeExcerpt[]> = {};
  for (const place of findings.flatMap(({ sites }) => sites))
    code[place.id] = (await codeOf(place, project)).map((excerpt) => ({ ...excerpt, path: undefined }));
  return code;
}

/** The dashboard and its data as one file that makes no request. It holds source code only if `project` is given. */
export async function renderHtmlReport(views: ReportViews, judged?: JudgedReport, project?: string): Promise<string> {
  const [snapshot, bundle, style, icon] = await Promise.all([
    takeSnapshot(views),
    readAsset('app.js'),
    readAsset('app.css'),
    readAsset('icon.svg'),
  ]);
  // These are the only sequences that change how HTML reads the inside of a script element.
  const script = bundle.replace(/<(?=\/script|!--)/gi, '\\x3C');
  const code = project === undefined ? undefined : await codeFor(snapshot.report, project);
  const shown: PageSnapshot = { ...snapshot, code, verdict: judged && shownVerdict(judged) };
  const data = JSON.stringify(shown).replaceAll('<', '\\u003c');
  const policy = contentPolicy(`script-src ${hash(script)}`, `style-src ${hash(style)}`, 'img-src data:');
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>pgsleuth report</title>
<link rel="icon" href="data:image/svg+xml,${encodeURIComponent(icon)}">
<style>${style}</style>
</head>
<body>
<noscript>This report needs JavaScript. If your CI server blocks it, download the file and open it.</noscript>
<div id="app"></div>
<script type="application/json" id="snapshot">${data}</script>
<script type="module">${script}</script>
</body>
</html>
`;
}
