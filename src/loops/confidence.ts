// The dashboard shares this file, so it imports nothing.
export type Confidence = 'high' | 'medium';
