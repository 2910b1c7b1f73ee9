/** A number as `digits × 10^exponent`, from its shortest decimal form, which is what the client wrote. */
function decimal(value: number): { digits: bigint; exponent: number } {
  const [mantissa = '', power] = value.toExponential().split('e');
  const [whole = '', fraction = ''] = mantissa.split('.');
  return { digits: BigInt(whole + fraction), exponent: Number(power) - fraction.length };
}

/** Tests for a multiple in decimal arithmetic, where 19.99 is a multiple of 0.01. */
export function multipleTest(step: number): (value: number) => boolean {
  const divisor = decimal(step);
  const scale = Number(`1e${Math.max(0, -divisor.exponent)}`);
  const units = Math.round(step * scale);
  // Up to 15 digits and 10^22, doubles hold the scaled numbers exactly.
  const scales = scale <= 1e22 && units < 1e15;
  return (value) => {
    const scaled = Math.round(value * scale);
    if (scales && Math.abs(scaled) < 1e15) return scaled / scale === value && scaled % units === 0;
    if (!Number.isFinite(value)) return false;
    const { digits, exponent } = decimal(value);
    const shift = BigInt(exponent - divisor.exponent);
    return shift >= 0n
      ? (digits * 10n ** shift) % divisor.digits === 0n
      : digits % (divisor.digits * 10n ** -shift) === 0n;
  };
}
