import { options } from 'preact';

/** Characters that reorder text would let a name pass for another. They are replaced as drawn, and stay in the data. */
export function keepTextInOrder(): void {
  options.vnode = (node) => {
    const text: { props: unknown } = node;
    if (typeof text.props === 'string') text.props = text.props.replace(/\p{Bidi_Control}/gu, '\ufffd');
  };
}
