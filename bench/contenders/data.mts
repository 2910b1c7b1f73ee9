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

class Row {
  constructor(i: number) {
    Object.assign(this, ORDER.items[i], {
      addedAt: new Date(Date.UTC(2030, 0, 1 + i)),
      cost: 2 + i / 8,
      supplier: `Supplier ${i % 7}`,
    });
  }
}

/** The order as an ORM would give it: instances, with a date and with two fields that no client may see. */
export const STORED_ORDER = { ...ORDER, items: ORDER.items.map((_, i) => new Row(i)) };
