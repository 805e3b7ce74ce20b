/** All of an object's members, known or not, as a plain object: some can then be replaced even if it is a class's instance. */
export function membersOf<Value extends object>(value: Value): Value {
  const members: Record<PropertyKey, unknown> = {};
  for (let own: object | null = value; own && own !== Object.prototype; own = Object.getPrototypeOf(own)) {
    for (const key of Reflect.ownKeys(own)) {
      if (key === "constructor" || Object.hasOwn(members, key)) continue;
      const { get, enumerable } = Object.getOwnPropertyDescriptor(own, key) ?? {};
      if (typeof key === "symbol" && !enumerable) continue;
      const member: unknown = get ? undefined : Reflect.get(value, key);
      if (get) Object.defineProperty(members, key, { get: get.bind(value), enumerable: true, configurable: true });
      else members[key] = typeof member === "function" ? member.bind(value) : member;
    }
  }
  return members as Value;
}
