import { joinInts } from './track-list.ts';

function shuffleInPlace<Item>(items: { length: number; [index: number]: Item }, random: () => number): void {
  for (let last = items.length - 1; last > 0; last--) {
    const pick = Math.floor(random() * (last + 1));
    const picked = items[pick];
    items[pick] = items[last];
    items[last] = picked;
  }
}

/** `first`, if it is among the slots, leads, so that all the others are still to come. */
export function shuffleTracks(slots: Int32Array, first: number, random: () => number): Int32Array {
  const order = slots.slice();
  shuffleInPlace(order, random);
  const at = order.indexOf(first);
  if (at > 0) [order[0], order[at]] = [first, order[0]];
  return order;
}

/** Each album stays whole and in its order. That of `first` leads. */
export function shuffleAlbums(
  slots: Int32Array,
  first: number,
  random: () => number,
  albumOf: (slot: number) => unknown,
): Int32Array {
  const albums = Map.groupBy(slots, albumOf);
  const leading = slots.includes(first) ? albums.get(albumOf(first)) : undefined;
  const others = [...albums.values()].filter((album) => album !== leading);
  shuffleInPlace(others, random);
  return joinInts(leading ?? [], others.flat());
}
