import { defineConfig } from 'vite';

// One script and one style sheet under fixed names: the server lists them, and the HTML report inlines them.
export default defineConfig({
  base: './',
  build: {
    outDir: '../dist/dashboard',
    emptyOutDir: true,
    modulePreload: false,
    rolldownOptions: { output: { entryFileNames: 'app.js', assetFileNames: 'app[extname]' } },
  },
});
