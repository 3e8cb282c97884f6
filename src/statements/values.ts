/** The keys that statements carry, for the layers above to compare with those of literals. */
export { argumentOfText, type Key, NO_KEY } from '../wire/key.js';
