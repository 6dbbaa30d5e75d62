import type { SliceAddress } from '../protocol/slices';
import { extractSlice } from '../viewer/extract-slice';
import type { TaskContext } from './context';

/** It has a worker to itself, so that no other work delays a change of slice. */
export const slice = (address: SliceAddress, { volume }: TaskContext) => extractSlice(volume, address);
