// Each SDK has its own way to name a frame's file, and its own gaps in marking which frames are the app's.
import { fieldsOf, textOf, type Fields } from '../loose.ts'

const IN_PYTHON_LIBRARY = /[/\\](?:(?:site|dist)-packages|lib(?:64)?[/\\]python[\d.]+|Lib)[/\\]|^<frozen /
/** Laravel keeps the app's own copies of a package's templates in `views/vendor`. */
export const IN_PHP_PACKAGE = /(?<!views)[/\\]vendor[/\\]|^\/usr\/(?:local\/)?(?:share|lib)\/php\//
const IN_GO_DEPENDENCY = /@v\d+\.\d+\.\d|\/vendor\/[\w-]+\.[\w.-]+\//
const IN_JAVA_LIBRARY = new RegExp(
  `^(?:${[
    'javax?|jakarta|jdk|sun|kotlinx?|scala|groovy|reactor|okhttp3|feign|oracle|ch\\.qos|redis\\.clients',
    'com\\.(?:sun|fasterxml|google|zaxxer|mysql|mongodb|microsoft|amazonaws)|software\\.amazon|tools\\.jackson',
    'io\\.(?:sentry|netty|undertow|micrometer|micronaut|quarkus|vertx|grpc|lettuce|opentelemetry)',
    'org\\.(?:springframework|apache|hibernate|eclipse|jboss|glassfish|aspectj|thymeleaf|postgresql|mariadb|h2|jooq|mybatis)',
  ].join('|')})\\.`,
)
/** Spring and Hibernate generate these in the app's own packages. */
const JAVA_PROXY = /CGLIB\$\$|\$(?:Hibernate)?Proxy/

type ReadFrame = (frame: Fields) => { file: string | undefined; inApp: boolean }
type Language = (frames: Fields[], event: Fields) => ReadFrame

const LANGUAGES = new Map<unknown, Language>([
  ['php', php],
  ['go', go],
  ['java', java],
  ['csharp', dotnet],
])

/** Tells the file of each of a stack's frames, and whether it is the app's. */
export function frameReader(frames: Fields[], event: Fields): ReadFrame {
  return (LANGUAGES.get(event.platform) ?? asMarked)(frames, event)
}

/** For Python, Ruby and any other. */
function asMarked(frames: Fields[]): ReadFrame {
  const isInLibrary = (frame: Fields): boolean => IN_PYTHON_LIBRARY.test(pathOf(frame))
  // Python's older SDKs mark every frame as the app's, unless they have been told which are.
  const isUnreliable = frames.every(({ in_app }) => in_app === true) && !frames.every(isInLibrary)
  return (frame) => ({
    file: fileOf(frame),
    inApp: typeof frame.in_app === 'boolean' && !isUnreliable ? frame.in_app : !isInLibrary(frame),
  })
}

/** Unless it has been told to exclude packages, the SDK marks all frames but its own as the app's. */
function php(frames: Fields[]): ReadFrame {
  const isInPackage = (frame: Fields): boolean => IN_PHP_PACKAGE.test(pathOf(frame))
  const isTold = frames.some(
    (frame) => frame.in_app === false && isInPackage(frame) && !textOf(frame.function)?.startsWith('Sentry\\'),
  )
  return (frame) => ({ file: fileOf(frame), inApp: frame.in_app !== false && (isTold || !isInPackage(frame)) })
}

/** The SDK marks all frames outside Go's own folder as the app's, and none in a build with `-trimpath`. */
function go(_frames: Fields[], event: Fields): ReadFrame {
  const modules = fieldsOf(event.modules)
  return (frame) => {
    const [path, name] = [pathOf(frame), textOf(frame.module)]
    // Only the standard library's import paths start with neither a host nor a listed module.
    const [root = '', next] = (frame.abs_path ? (name ?? '') : path).split('/', 2)
    const isListed = Object.hasOwn(modules, root) || Object.hasOwn(modules, `${root}/${next}`)
    const isOutsideGo = frame.in_app !== false || root.includes('.') || isListed
    return {
      file: inPackage(name === 'main' ? undefined : name, path) ?? name,
      inApp: isOutsideGo && !IN_GO_DEPENDENCY.test(path),
    }
  }
}

/** The SDK marks only the packages that it has been given, as Spring Boot gives it the app's. */
function java(frames: Fields[]): ReadFrame {
  const isTold = frames.some(({ in_app, module }) => in_app === true && module)
  return (frame) => {
    const type = textOf(frame.module) ?? ''
    const isOwn = typeof frame.in_app === 'boolean' ? frame.in_app : !isTold && !IN_JAVA_LIBRARY.test(type)
    return {
      file: inPackage(type.split('.').slice(0, -1).join('/'), pathOf(frame)) ?? textOf(type),
      inApp: isOwn && !JAVA_PROXY.test(type),
    }
  }
}

/** An app that is deployed without its PDB files has no paths, so its assemblies stand in for them. */
function dotnet(frames: Fields[]): ReadFrame {
  const hasPaths = frames.some((frame) => frame.in_app !== false && pathOf(frame))
  return (frame) => {
    const inApp = frame.in_app !== false
    const assembly = inApp && !hasPaths ? textOf(frame.package)?.split(',', 1)[0] : undefined
    // Beside frames with paths, one with none is a package's, though the SDK may not know that package.
    const file = assembly ? `${assembly}.dll` : fileOf(frame)
    return { file, inApp: inApp && (!hasPaths || !!pathOf(frame)) }
  }
}

/** A package's name is the same in every build, where the folder that it was compiled in is not. */
function inPackage(folder: string | undefined, path: string): string | undefined {
  const name = path.split(/[/\\]/).at(-1)
  return name ? (folder ? `${folder}/${name}` : name) : undefined
}

function fileOf({ filename, abs_path, module }: Fields): string | undefined {
  return textOf(filename) ?? textOf(abs_path) ?? textOf(module)
}

function pathOf({ abs_path, filename }: Fields): string {
  return textOf(abs_path) ?? textOf(filename) ?? ''
}
