import { CHANNEL_COUNT, VIEW_SIDE } from './input';
import { LayerList, type Layer, type Tensor } from './layers';

export interface Architecture {
  readonly input: Tensor;
  readonly layers: readonly Layer[];
  readonly outputs: readonly Tensor[];
}

/** A small 3D U-Net (Çiçek et al. 2016). Its outputs are the head and the verdict, which head.ts reads. */
export function clickArchitecture(): Architecture {
  const list = new LayerList();
  const input: Tensor = { side: VIEW_SIDE, channels: CHANNEL_COUNT, rim: 0 };
  const squeezed = list.convolve(list.convolve(input, 2, 32), 1, 16);
  const x1 = list.convolve(squeezed, 3, 16, squeezed);
  const x2 = list.residual(list.convolve(x1, 2, 32));
  const x3 = list.residual(list.convolve(x2, 2, 64));
  const deepest = list.residual(list.convolve(x3, 2, 64));
  const y3 = list.residual(list.upsample(deepest, x3));
  const y2 = list.residual(list.residual(list.upsample(y3, x2)));
  const widened = list.upsample(y2, x1);
  const y1 = list.convolve(widened, 3, 16, widened);
  return { input, layers: list.layers, outputs: [list.output(y1), list.output(list.convolve(deepest, 1, 32))] };
}
