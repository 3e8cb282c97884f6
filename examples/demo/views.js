const text = (value) => String(value).replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

const layout = (title, dashboard, body) => `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>${text(title)}</title>
<style>
  :root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif }
  body { max-width: 48rem; margin: 2rem auto; padding: 0 1rem }
  nav, .versions { display: flex; gap: 1.5rem }
  pre { padding: 1rem; overflow-x: auto; border-radius: 6px; background: #8882; font-size: .85rem }
  td { padding: .15rem 2rem .15rem 0 }
  [aria-current] { color: inherit; font-weight: 600; text-decoration: none }
</style>
<nav><a href="/">Bookshop</a> <a href="${text(dashboard)}" target="pgsleuth">pgsleuth's dashboard</a></nav>
<main><h1>${text(title)}</h1>${body}</main>
</html>`;

const versions = ({ path }, current) => `<p class="versions">
  <a href="${path}" ${current === 'faulty' ? 'aria-current="page"' : ''}>With the fault</a>
  <a href="${path}?cured" ${current === 'cured' ? 'aria-current="page"' : ''}>Cured</a>
</p>`;

export function homePage(examples, dashboard) {
  const sections = examples.map(
    (example) =>
      `<h2>${text(example.title)}</h2><p><code>${example.rule}</code>: ${text(example.problem)}</p>${versions(example)}`,
  );
  const advice = '<p>Keep the dashboard beside this window. Clear it, open a page, and see what that click cost.</p>';
  return layout('A bookshop with three faults', dashboard, advice + sections.join(''));
}

export function examplePage({ example, version, rows, statements }, dashboard) {
  const source = String(example[version]).replace(/^ {4}/gm, '');
  const table = rows.map((cells) => `<tr>${cells.map((cell) => `<td>${text(cell)}</td>`).join('')}</tr>`).join('');
  return layout(
    example.title,
    dashboard,
    `${versions(example, version)}
    <p>These ${rows.length} rows took <strong>${statements} ${statements === 1 ? 'query' : 'queries'}</strong>.</p>
    <pre tabindex="0">${text(source)}</pre>
    <table>${table}</table>`,
  );
}
