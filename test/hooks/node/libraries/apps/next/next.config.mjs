export default { transpilePackages: ['pg'], agentRules: false, experimental: { cpus: 1, agentUpgrade: false } };
