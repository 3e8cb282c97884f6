import { cpSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { curesAsPrinted } from '../cures.js';
import { tool } from '../install.js';

curesAsPrinted({
  name: 'GORM',
  source: join(import.meta.dirname, 'cures.go'),
  async prepare(copy) {
    const folder = dirname(copy);
    for (const file of ['go.mod', 'go.sum', 'main.go', 'models.go'])
      cpSync(join(import.meta.dirname, file), join(folder, file));
    await tool(folder, 'go', ['build', '-o', 'program', '.']);
    return { command: join(folder, 'program'), args: [] };
  },
  ownFixtures: true,
  guessed: true,
  cases: {
    drivers: 'Preload("Driver")',
    trips: 'Preload("Trips")',
    'trip-counts': 'Group("truck_id")',
    'trip-deletes': 'Delete(&Trip{})',
    'trip-inserts': 'CreateInBatches',
  },
});
