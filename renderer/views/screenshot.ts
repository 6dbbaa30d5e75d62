import { request } from '../bridge/connection';
import { exportFile } from '../bridge/export-file';

/** The views as they are laid out, at the screen's resolution, without their controls. */
async function pictureOfViews(): Promise<Uint8Array> {
  const canvases = [...document.querySelectorAll<HTMLCanvasElement>('#views canvas')].filter(
    (each) => each.clientWidth,
  );
  const places = canvases.map((canvas) => canvas.getBoundingClientRect());
  const [columns, rows] = (['left', 'top'] as const).map((side) => [...new Set(places.map((place) => place[side]))]);
  const [width, height] = [places[0].width, places[0].height].map((side) => Math.round(side * devicePixelRatio));
  const picture = new OffscreenCanvas(width * columns.length, height * rows.length);
  const context = picture.getContext('2d');
  context?.fillRect(0, 0, picture.width, picture.height);
  canvases.forEach((canvas, at) =>
    context?.drawImage(
      canvas,
      width * columns.indexOf(places[at].left),
      height * rows.indexOf(places[at].top),
      width,
      height,
    ),
  );
  return new Uint8Array(await (await picture.convertToBlob()).arrayBuffer());
}

export async function saveScreenshot(): Promise<void> {
  const bytes = await pictureOfViews();
  await exportFile('screenshot.png', { name: 'PNG image', extensions: ['png'] }, (path) =>
    request('file.write', { path, bytes }),
  );
}
