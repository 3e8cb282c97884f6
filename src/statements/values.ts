// Keys, for the layers above, which do not import the wire.
export { argumentOfText, type Key, keyOfText, NO_KEY } from '../wire/key.js';
