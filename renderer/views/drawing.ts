import { onScopeDispose, ReactiveEffect, shallowRef, watch, type Ref } from 'vue';

export const FONT = '"Inter Variable", system-ui, sans-serif';

/** Draws in the next animation frame whenever something that the last drawing read has changed, and never else. */
export function drawOnChange(draw: () => void): void {
  const effect = new ReactiveEffect(draw);
  let frame = requestAnimationFrame(() => {
    frame = 0;
    effect.run();
  });
  effect.scheduler = () => {
    frame ||= requestAnimationFrame(() => {
      frame = 0;
      if (effect.dirty) effect.run();
    });
  };
  onScopeDispose(() => cancelAnimationFrame(frame));
}

/** In CSS pixels, with the device's pixels to one of them. */
export interface ViewSize {
  readonly width: number;
  readonly height: number;
  readonly ratio: number;
}

const ratio = shallowRef(devicePixelRatio);
(function followRatio() {
  ratio.value = devicePixelRatio;
  matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener('change', followRatio, { once: true });
})();

export function useViewSize(element: Readonly<Ref<HTMLElement | null>>): Readonly<Ref<ViewSize>> {
  const size = shallowRef<ViewSize>({ width: 0, height: 0, ratio: ratio.value });
  const observer = new ResizeObserver(([{ contentRect }]) => {
    size.value = { width: contentRect.width, height: contentRect.height, ratio: ratio.value };
  });
  watch(element, (observed) => observed && observer.observe(observed));
  watch(ratio, () => (size.value = { ...size.value, ratio: ratio.value }));
  onScopeDispose(() => observer.disconnect());
  return size;
}

/** A cleared context with as many pixels as the screen has, whose unit is the CSS pixel. None for a hidden view. */
export function clearedContext(canvas: HTMLCanvasElement | null, size: ViewSize): CanvasRenderingContext2D | undefined {
  const context = size.width > 0 && size.height > 0 ? canvas?.getContext('2d') : undefined;
  if (!canvas || !context) return undefined;
  const [width, height] = [Math.round(size.width * size.ratio), Math.round(size.height * size.ratio)];
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  context.reset();
  context.scale(size.ratio, size.ratio);
  return context;
}

/** Text with a dark rim, which reads on any picture. */
export function drawText(
  context: CanvasRenderingContext2D,
  text: string,
  [x, y]: readonly number[],
  { colour = '#d5dae1', align = 'center' as CanvasTextAlign, weight = 500 } = {},
): void {
  Object.assign(context, { font: `${weight} 11px ${FONT}`, textAlign: align, textBaseline: 'middle' });
  Object.assign(context, { lineJoin: 'round', lineWidth: 3, strokeStyle: '#000b', fillStyle: colour });
  context.strokeText(text, x, y);
  context.fillText(text, x, y);
}
