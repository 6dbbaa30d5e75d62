// AssemblyScript kernels. They hold no state: the caller lays out memory and passes byte addresses of float32 arrays.
export { blendAlongRows, blendRows } from './blend';
export { convolve } from './convolve';
export { sobel } from './sobel';
export { suppress } from './suppress';
export { widen, widenRows } from './widen';
