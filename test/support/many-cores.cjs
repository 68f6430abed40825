// Preloaded with --require, it makes Node report 32 cores on every thread.
require('node:os').availableParallelism = () => 32;
require('node:module').syncBuiltinESMExports();
