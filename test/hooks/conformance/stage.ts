// Stands in for pgsleuth, and records all that a hook says to it. It shares no code with the proxy.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/** The codes of SSLRequest and GSSENCRequest. */
const ENCRYPTION_REQUESTS = [80877103, 80877104];

/** Takes the first whole message from `bytes`. A connection's first messages have no type byte. */
function takeMessage(bytes: Buffer, typed: boolean) {
  const start = typed ? 1 : 0;
  if (bytes.length < start + 4) return undefined;
  const end = start + bytes.readInt32BE(start);
  return bytes.length < end ? undefined : { whole: bytes.subarray(0, end), body: bytes.subarray(start + 4, end) };
}

function parameterStatus(name: string, value: string) {
  const message = Buffer.from(`S....${name}\0${value}\0`);
  message.writeInt32BE(message.length - 1, 1);
  return message;
}

/** Follows one connection's messages, and gives each statement the context that the proxy would give it. */
function recorder(record, mark: string) {
  const connection = { messages: [], copyData: 0 };
  const prepared = new Map();
  const framesOf = new Map();
  let context = {};
  record.connections.push(connection);

  function hear(text: string) {
    const message = JSON.parse(text);
    connection.messages.push(message);
    if (message.models || message.load) return;
    if (message.frames && message.stack !== undefined) framesOf.set(message.stack, message.frames);
    context = { ...message, frames: message.frames ?? framesOf.get(message.stack) };
  }

  /** Gives false for a message that is not to reach Postgres. */
  function follow(type: string, body: Buffer) {
    if (type === 'd') {
      connection.copyData++;
      if (!body.toString().startsWith(mark)) return true;
      hear(body.toString().slice(mark.length));
      return false;
    }
    const [first, second] = body.toString().split('\0');
    if (type === 'P') prepared.set(first, second);
    if (type === 'Q' || type === 'B') {
      const sql = type === 'Q' ? first : prepared.get(second);
      record.statements.push({ ...context, sql, connection, at: record.clock++ });
    }
    return true;
  }
  return { follow, hear };
}

function relay(client, postgres: URL, follow, onBackend, mark?: string) {
  const server = connect(Number(postgres.port), postgres.hostname).setNoDelay();
  server.on('error', () => client.destroy()).on('end', () => client.end());
  client.on('close', () => server.destroy()).on('end', () => server.end());

  let [fromClient, started] = [Buffer.alloc(0), false];
  client.on('data', (more) => {
    fromClient = Buffer.concat([fromClient, more]);
    for (let message = takeMessage(fromClient, started); message; message = takeMessage(fromClient, started)) {
      fromClient = fromClient.subarray(message.whole.length);
      if (!started && ENCRYPTION_REQUESTS.includes(message.body.readInt32BE(0))) client.write('N');
      else {
        if (!started || follow(String.fromCharCode(message.whole[0]), message.body)) server.write(message.whole);
        started = true;
      }
    }
  });

  let [fromServer, marked] = [Buffer.alloc(0), !mark];
  server.on('data', (more) => {
    fromServer = Buffer.concat([fromServer, more]);
    for (let message = takeMessage(fromServer, true); message; message = takeMessage(fromServer, true)) {
      fromServer = fromServer.subarray(message.whole.length);
      if (message.whole.toString('latin1', 0, 1) === 'K') onBackend(message.body.readInt32BE(0));
      if (!marked && message.whole.toString('latin1', 0, 1) === 'Z') {
        client.write(parameterStatus('pgsleuth', mark));
        marked = true;
      }
      client.write(message.whole);
    }
  });
}

function readLines(socket, hear) {
  let text = '';
  socket.setEncoding('utf8').on('data', (more) => {
    const lines = (text + more).split('\n');
    text = lines.pop();
    for (const line of lines) hear(JSON.parse(line));
  });
}

/**
 * Opens three ports in front of Postgres. `marked` is the proxy's, `unmarked` plays the app's own server, and `door`
 * answers each question with `answer(stage)`, or hangs up if that gives nothing.
 */
export async function openStage(postgresUrl: string, answer) {
  const postgres = new URL(postgresUrl);
  const [mark, secret] = [`mark-${randomBytes(8).toString('hex')}`, randomBytes(16).toString('hex')];
  const record = { clock: 0, connections: [], statements: [], questions: [], openings: [], ends: [] };
  const servers = [];
  /** What hears each connection's context, by the id of its server process. */
  const byBackend = new Map();

  async function listen(accept) {
    const server = createServer({ noDelay: true }, (socket) => {
      socket.on('error', () => {});
      accept(socket);
    });
    servers.push(server);
    await once(server.listen(0, '127.0.0.1'), 'listening');
    return server.address().port;
  }

  const hearEnds = (via: string) => {
    let opening;
    return (line) => {
      if (opening) record.ends.push({ ...line.end, process: opening.hello?.process, at: record.clock++ });
      else {
        opening = { ...line, via };
        record.openings.push(opening);
      }
    };
  };

  const through = (socket, via: string) => {
    const { follow, hear } = recorder(record, mark);
    record.connections.at(-1).via = via;
    relay(socket, postgres, follow, (backend) => byBackend.set(backend, hear), via === 'marked' ? mark : undefined);
  };

  /** The first line tells a side channel from a connection for ends. Confirming each line keeps the record in order. */
  const hearHook = (socket) => {
    let hear;
    return (line) => {
      if (hear) return hear(line);
      if (line.backend === undefined) {
        hear = hearEnds('marked');
        return hear(line);
      }
      hear = (message) => {
        byBackend.get(line.backend)(JSON.stringify(message));
        socket.write('\n');
      };
      socket.write(`${JSON.stringify({ mark, confirms: true })}\n`);
    };
  };

  const stage = {
    mark,
    secret,
    record,
    unmarked: await listen((socket) => through(socket, 'unmarked')),
    marked: await listen((socket) =>
      socket
        .prependOnceListener('end', () => socket.bytesRead === 0 && socket.end('pgsleuth\n'))
        .once('data', (first) => {
          socket.pause().unshift(first);
          if (first.toString('latin1', 0, 1) === '{') readLines(socket, hearHook(socket));
          else through(socket, 'marked');
          socket.resume();
        }),
    ),
    door: await listen((socket) => {
      const ends = hearEnds('door');
      readLines(socket, (line) => {
        if (!line.settings) return ends(line);
        record.questions.push(line);
        const reply = answer(stage);
        socket.end(reply ? `${JSON.stringify(reply)}\n` : '');
      });
    }),
    /** Waits until all that an exited program wrote has been read. */
    async close() {
      await new Promise(setImmediate);
      await Promise.all(servers.map((server) => new Promise((done) => server.close(done))));
    },
  };
  return stage;
}
