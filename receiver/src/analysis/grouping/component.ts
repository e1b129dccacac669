import type { Fault } from './fault.ts'

/** Element, Vant, Ant Design Vue, Vuetify, Quasar, Naive UI, BootstrapVue, TDesign, Ionic and others, by prefix. */
const LIBRARY_PREFIX = /^(?:El|Van|Vxe|Ion|Md|Nut|Prime|Lay|Va|[ABNQTV])[A-Z][a-z]|^(?:el|van|vxe|ion|md|[abnqtv])-/
const VUES_OWN =
  /^(?:Vapor)?(?:Anonymous|(?:Base)?Transition(?:Group)?|KeepAlive|Teleport|Suspense|AsyncComponentWrapper|Router(?:View|Link))$|^(?:transition(?:-group)?|keep-alive|router-view)$/

/** The nearest component that the app wrote: the one that failed, or the one that gave a library's its data. */
export function appComponent({ componentName, ancestors, frames }: Fault): string | null {
  // A library that gives its components no prefix still keeps each in a file or folder of its name.
  const libraryFiles = new Set(
    frames.flatMap(({ file, inApp, unmapped }) => (file && !inApp && !unmapped ? file.split(/[/.]/).map(bare) : [])),
  )
  const isLibrarys = (name: string): boolean =>
    LIBRARY_PREFIX.test(name) || VUES_OWN.test(name) || libraryFiles.has(bare(name))
  if (componentName !== null && !isLibrarys(componentName)) return componentName
  // A component with no name is the app's, unless a library's encloses it.
  if (componentName === null && !(ancestors[0] && isLibrarys(ancestors[0]))) return null
  return ancestors.find((name) => !isLibrarys(name)) ?? componentName
}

/** `ShopCart` and `shop-cart` are one name. */
export function bare(name: string): string {
  return name.replaceAll('-', '').toLowerCase()
}
