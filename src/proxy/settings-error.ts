/** Says what is wrong with a URL. Never quotes it: in a malformed URL any part may be the password. */
export class SettingsError extends Error {}
