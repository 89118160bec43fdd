import { type Pixel, shifted } from '../pixels.js';

/** Takes the whole way from where a drag began. */
export type Drag = (way: Pixel) => void;

const ARROWS: Record<string, Pixel | undefined> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/** Makes the pointer drag an element. An arrow key is a short drag, of `keyPixels`. */
export function onDrag(
  element: SVGElement,
  begin: (isShifted: boolean) => Drag,
  keyPixels: (isShifted: boolean) => number,
): void {
  let current: { from: Pixel; drag: Drag } | undefined;
  element.addEventListener('pointerdown', (event) => {
    if (event.button !== 0 || !event.isPrimary) return;
    event.stopPropagation();
    element.setPointerCapture(event.pointerId);
    current = { from: [event.clientX, event.clientY], drag: begin(event.shiftKey) };
  });
  element.addEventListener('pointermove', ({ clientX, clientY, isPrimary }) => {
    if (isPrimary) current?.drag(shifted([clientX, clientY], current.from, -1));
  });
  element.addEventListener('lostpointercapture', () => {
    current = undefined;
  });
  element.addEventListener('keydown', (event) => {
    const arrow = ARROWS[event.key];
    if (!arrow || event.target !== element || event.altKey || event.metaKey) return;
    event.preventDefault();
    begin(event.shiftKey)(shifted([0, 0], arrow, keyPixels(event.shiftKey)));
  });
}
