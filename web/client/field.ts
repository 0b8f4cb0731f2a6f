// Numbers modulo the protocol's prime, as bytes.

export function bitLength(number: bigint): number {
  return number === 0n ? 0 : number.toString(2).length;
}

export class Field {
  /** Of one element. */
  readonly bytes: number;
  private readonly mask: bigint;

  constructor(readonly prime: bigint) {
    this.bytes = Math.ceil(bitLength(prime) / 8);
    this.mask = (1n << BigInt(bitLength(prime))) - 1n;
  }

  reduce(number: bigint): bigint {
    const rest = number % this.prime;
    return rest < 0n ? rest + this.prime : rest;
  }

  // Both directions go by whole words, which may reach past an element's end. So they work on
  // a buffer with a word to spare.

  pack(elements: readonly bigint[]): Uint8Array {
    const size = elements.length * this.bytes;
    const view = new DataView(new ArrayBuffer(size + 8));
    elements.forEach((element, index) => {
      for (let at = 0; at < this.bytes; at += 8, element >>= 64n) {
        view.setBigUint64(index * this.bytes + at, element, true);
      }
    });
    return new Uint8Array(view.buffer, 0, size);
  }

  /** Keeps as many low bits of each piece as the prime has, so some may be no elements. */
  unpack(bytes: Uint8Array): bigint[] {
    const spacious = new Uint8Array(bytes.length + 8);
    spacious.set(bytes);
    const view = new DataView(spacious.buffer);
    const highest = 8 * Math.floor((this.bytes - 1) / 8);
    const numbers: bigint[] = [];
    for (let start = 0; start < bytes.length; start += this.bytes) {
      let number = view.getBigUint64(start + highest, true);
      for (let at = highest - 8; at >= 0; at -= 8) {
        number = (number << 64n) | view.getBigUint64(start + at, true);
      }
      numbers.push(number & this.mask);
    }
    return numbers;
  }
}
