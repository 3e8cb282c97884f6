export default { test: { include: ['vitest.spec.js'], setupFiles: ['vitest.setup.js'] } };
