export interface Product {
  id: number
  name: string
  origin: string
  notes: string
  price: number
  colour: string
}

export interface Order {
  id: number
  status: string
  total: number
  delivery: { address: string } | null
}

export interface Scan {
  place: string
}

export const products: Product[] = [
  { id: 1, name: 'First Light', origin: 'Ethiopia', notes: 'Jasmine, peach', price: 14, colour: '#e3a23b' },
  { id: 2, name: 'House Blend', origin: 'Brazil', notes: 'Cocoa, hazelnut', price: 10, colour: '#8a5a3c' },
  { id: 3, name: 'Highland', origin: 'Kenya', notes: 'Blackcurrant, lime', price: 16, colour: '#a8434b' },
  { id: 4, name: 'Cloud Forest', origin: 'Colombia', notes: 'Caramel, red apple', price: 12, colour: '#4f7f63' },
  { id: 5, name: 'Night Shift', origin: 'Sumatra', notes: 'Cedar, molasses', price: 12, colour: '#39476b' },
  { id: 6, name: 'Slow Sunday', origin: 'Peru', notes: 'Decaf. Toffee, orange', price: 14, colour: '#cf7f5f' },
]

export const orders: Order[] = [
  { id: 1043, status: 'Packed', total: 30, delivery: { address: 'Storgata 1, Oslo' } },
  { id: 1042, status: 'Collected in store', total: 24, delivery: null },
]

export const scans: Record<string, Scan[]> = { 1042: [{ place: 'our counter' }], 1043: [] }
