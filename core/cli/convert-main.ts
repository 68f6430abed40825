// `onebit convert` alone, which is built as one file: loading is much of a conversion's time.
import { registerConvert } from './convert.ts';
import { runCommands } from './run-commands.ts';

await runCommands([registerConvert]);
