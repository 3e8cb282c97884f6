const port = Number(process.env.PORT);

module.exports = {
  webServer: { command: 'node server.js', port, env: { NODE_OPTIONS: '--no-warnings' } },
  use: { baseURL: `http://127.0.0.1:${port}` },
};
