/**
 * Typed arrays for per-frame work. A typed array with memory of its own costs about a microsecond to make and collect,
 * which is more than a small matrix product; so small ones are cut from shared slabs, as Node.js does for Buffers.
 */

const SLAB_DOUBLES = 2 ** 14;
const LARGEST_SHARED = SLAB_DOUBLES / 8;

let slab = new ArrayBuffer(0);
let used = SLAB_DOUBLES;

/** Zeros. */
export function doubles(length: number): Float64Array {
  if (length > LARGEST_SHARED) return new Float64Array(length);
  if (used + length >= SLAB_DOUBLES) {
    slab = new ArrayBuffer(8 * SLAB_DOUBLES);
    used = 0;
  }
  const array = new Float64Array(slab, 8 * used, length);
  used += length;
  return array;
}

export function copyOf(numbers: ArrayLike<number>): Float64Array {
  if (numbers.length > LARGEST_SHARED) return new Float64Array(numbers);
  const copy = doubles(numbers.length);
  copy.set(numbers);
  return copy;
}

/** The same numbers, moved out of their slab if they are in one: what outlives a frame must not hold on to a slab. */
export function standalone<Numbers extends Float32Array | Float64Array>(numbers: Numbers): Numbers {
  return numbers.buffer.byteLength === 8 * SLAB_DOUBLES && numbers.length <= LARGEST_SHARED
    ? (numbers.slice() as Numbers)
    : numbers;
}

/**
 * Working memory that stays in the processor's cache from frame to frame. Each call of the returned function gives the
 * same memory again, with whatever was in it.
 */
export function reusable(): (length: number) => Float64Array {
  let memory = new Float64Array(0);
  return (length) => {
    if (length > memory.length) memory = new Float64Array(length);
    return length === memory.length ? memory : memory.subarray(0, length);
  };
}
