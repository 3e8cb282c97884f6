/** A whole number with its digits in groups of three, without the cost of loading Intl's number data. */
export const figure = (value: number) => String(Math.round(value)).replace(/\B(?=(\d{3})+$)/g, ',');

export const counted = (count: number, one: string, many = `${one}s`) => `${figure(count)} ${count === 1 ? one : many}`;
