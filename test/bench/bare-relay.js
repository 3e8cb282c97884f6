// The least that a Node proxy can do, as a yardstick: node bare-relay.js PORT UPSTREAM_PORT
import { connect, createServer } from 'node:net';

const [port, upstreamPort] = process.argv.slice(2).map(Number);

createServer({ noDelay: true }, (app) => {
  const server = connect({ host: '127.0.0.1', port: upstreamPort, noDelay: true });
  app.on('error', () => server.destroy());
  server.on('error', () => app.destroy());
  app.pipe(server).pipe(app);
}).listen(port, '127.0.0.1', () => console.log('listening'));
