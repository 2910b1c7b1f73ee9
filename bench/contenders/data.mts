export const USER = { name: 'Ann Example', email: 'ann@example.com', age: 34 };

export const ORDER = {
  customer: 'Ann Example',
  items: Array.from({ length: 100 }, (_, i) => ({
    sku: `ABC-${1000 + i}`,
    title: `A book, volume ${i + 1}`,
    quantity: 1 + (i % 5),
    price: 5 + i / 4,
  })),
};
