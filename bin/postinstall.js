// Gets a newer Node now, if one is needed, so that the first start is quick. Failing that, the first start tries again.
import { findNode } from './find-node.js';

findNode();
