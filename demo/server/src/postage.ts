const ZONES = [
  { countries: ['DE'], price: 3 },
  { countries: ['AT', 'DK', 'FR', 'NL', 'SE'], price: 6 },
]

export function postageTo(country: string): number {
  const zone = ZONES.find(({ countries }) => countries.includes(country))!
  return zone.price
}
