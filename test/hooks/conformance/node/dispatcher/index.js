// The suite installs this as a package.
const descend = (depth, callback) => (depth === 0 ? callback() : descend(depth - 1, callback));

exports.dispatch = (callback) => descend(6, callback);
