import { onMounted, onUnmounted, nextTick, shallowRef, type Ref } from 'vue';
import { useNoticeStore } from '../../stores/notices';
import { drawOnChange } from '../drawing';
import type { SceneContent, SceneRenderer } from './scene-renderer';

/** A context that is lost more often than this will not stay, as under a scene too large for the graphics card. */
const MOST_RESTARTS = 3;
const COMPILE_POLL_MS = 16;

/** Keeps a renderer on the canvas. Give the canvas `generation` as its key: a lost context needs a new element. */
export function useSceneRenderer(
  canvas: Readonly<Ref<HTMLCanvasElement | null>>,
  content: Readonly<Ref<SceneContent | undefined>>,
) {
  const renderer = shallowRef<SceneRenderer>();
  const generation = shallowRef(0);
  const unavailable = shallowRef(false);
  const attempts = shallowRef(0);

  async function start(): Promise<void> {
    // Babylon is most of the page's code, and the slices need not wait for it.
    const { SceneRenderer } = await import('./scene-renderer');
    if (!canvas.value) return;
    try {
      renderer.value = new SceneRenderer(canvas.value);
    } catch {
      unavailable.value = true;
    }
  }

  function stop(): void {
    renderer.value?.dispose();
    renderer.value = undefined;
  }

  async function onContextLost(): Promise<void> {
    if (!renderer.value) return;
    stop();
    unavailable.value = ++generation.value > MOST_RESTARTS;
    if (unavailable.value) return;
    useNoticeStore().warn('The graphics card dropped the 3D view, which has been started again. Your work is intact.');
    await nextTick();
    await start();
  }

  drawOnChange(() => {
    const attempt = attempts.value;
    if (!content.value?.size.width || !renderer.value) return;
    if (!renderer.value.render(content.value)) setTimeout(() => (attempts.value = attempt + 1), COMPILE_POLL_MS);
  });
  onMounted(start);
  onUnmounted(stop);
  return { generation, unavailable, onContextLost };
}
