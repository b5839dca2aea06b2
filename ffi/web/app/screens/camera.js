// Reading a QR code through the phone's camera.

import { readQrCode } from "../core/cardpass.js";
import { element } from "../dom.js";

const LOOK_EVERY_MS = 150;
/** A larger picture takes longer to read, and shows no more of a code on a screen. */
const MAX_SIDE = 720;

/**
 * Shows the camera's picture in `video`, and reports each code that it sees, until `signal` ends
 * that. It fails if there is no camera, or the person does not allow it.
 * @param {HTMLVideoElement} video
 * @param {AbortSignal} signal
 * @param {(content: string) => void} onCode
 * @returns {Promise<void>}
 */
export async function scan(video, signal, onCode) {
  const wish = { facingMode: "environment", width: { ideal: 1280 } };
  const stream = await navigator.mediaDevices.getUserMedia({ video: wish });
  const stop = () => {
    for (const track of stream.getTracks()) track.stop();
  };
  if (signal.aborted) return stop();
  signal.addEventListener("abort", stop);
  video.muted = true;
  video.srcObject = stream;
  const canvas = element("canvas", {});
  while (!signal.aborted) {
    const content = video.videoWidth > 0 && look(video, canvas);
    if (content) onCode(content);
    await new Promise((resolve) => setTimeout(resolve, LOOK_EVERY_MS));
  }
}

/**
 * Reads the square in the middle, which is what the person sees.
 * @param {HTMLVideoElement} video
 * @param {HTMLCanvasElement} canvas
 * @returns {string | undefined}
 */
function look(video, canvas) {
  const seen = Math.min(video.videoWidth, video.videoHeight);
  const side = Math.min(seen, MAX_SIDE);
  canvas.width = side;
  canvas.height = side;
  const context = canvas.getContext("2d", { willReadFrequently: true });
  if (!context) return undefined;
  const left = (video.videoWidth - seen) / 2;
  const top = (video.videoHeight - seen) / 2;
  context.drawImage(video, left, top, seen, seen, 0, 0, side, side);
  return readQrCode(side, side, new Uint8Array(context.getImageData(0, 0, side, side).data.buffer));
}
