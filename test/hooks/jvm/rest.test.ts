import { expect, test } from 'vitest';
import { scratch } from '../../support/cli.js';
import { perform, shown } from './works.js';

test('Jersey, RESTEasy and CXF give routes in a servlet container, and Jersey also without one', async () => {
  const played = await perform('rest', ['rest.Servers', scratch()]);
  const request = { kind: 'request', name: 'GET /shelves/{label}' };
  for (const name of ['jersey', 'resteasy', 'cxf', 'bare']) {
    const [first, second] = played.sent(`in_${name}`, 2);
    expect(first.unit, name).toMatchObject(request);
    expect(second.unit.id, name).not.toBe(first.unit.id);
    expect(shown(first.frames.at(-1)), name).toBe('Sql.send(label); <callback>');
    expect(played.endOf(first), name).toMatchObject({ ...request, failed: false });
    expect(played.endOf(played.sent(`in_${name}_missing`)[0]), name).toMatchObject({ ...request, failed: true });
  }
  expect(played.notes).toEqual([]);
});
