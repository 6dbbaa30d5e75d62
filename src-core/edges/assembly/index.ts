// AssemblyScript kernels. They hold no state: the caller lays out memory and passes byte addresses of float32 arrays.
export { convolve } from './convolve';
export { networkLayer } from './network-layer';
export { sobel } from './sobel';
export { suppress } from './suppress';
export { widen } from './widen';
