import { closeSync, openSync, writeFileSync } from 'node:fs';
import { headerLine } from '../../src/capture/format.js';
import { CaptureWriter } from '../../src/capture/writer.js';
import { Simulation } from './simulation.js';

/** Writes a capture of the traffic that `play` runs on a simulation, and gives what `play` returns. */
export function recordSimulation(file, schema, play) {
  const descriptor = openSync(file, 'w');
  writeFileSync(descriptor, headerLine(0));
  const writer = new CaptureWriter({ descriptor, origin: 0, gzip: false }, new WeakMap(), false);
  const result = play(new Simulation(schema, {}, writer));
  writer.end();
  closeSync(descriptor);
  return result;
}
