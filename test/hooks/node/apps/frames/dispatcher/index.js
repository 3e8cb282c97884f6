// The test installs this as a package.
exports.dispatch = async (items, handle) => {
  for (const item of items) await handle(item);
};
