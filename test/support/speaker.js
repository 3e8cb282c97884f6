// A client that speaks for itself as a hook would, so that the proxy's side is tested with no hook in the way.
import { once } from 'node:events';
import { connect } from 'node:net';
import pg from 'pg';

export function contextMessage(mark, content) {
  const body = Buffer.from(mark + (typeof content === 'string' ? content : JSON.stringify(content)));
  const header = Buffer.from('d\0\0\0\0');
  header.writeInt32BE(body.length + 4, 1);
  return Buffer.concat([header, body]);
}

export async function speaker(settings, hello = { version: 2, runtime: 'python', process: 'p1', root: '/srv/app' }) {
  const client = new pg.Client(settings);
  let mark;
  client.connection.on('parameterStatus', ({ parameterName, parameterValue }) => {
    if (parameterName === 'pgsleuth') mark = parameterValue;
  });
  await client.connect();
  const say = (content) => client.connection.stream.write(contextMessage(mark, content));
  if (mark && hello) say({ hello });
  const sql = async (text, ...values) => (await client.query(text, values)).rows;
  return { mark, say, sql, end: () => client.end() };
}

/** Sends one line to the door, and gives its answer. */
export async function knock(request, port = process.env.PGSLEUTH_HOOK_DOOR) {
  const socket = connect(Number(port), '127.0.0.1');
  socket.write(`${typeof request === 'string' ? request : JSON.stringify(request)}\n`);
  const [answer] = await once(socket, 'data');
  socket.destroy();
  return JSON.parse(answer);
}
