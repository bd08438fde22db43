/** Notifications turn `[text](command:...)` into a link, and a message may quote a class. */
export function plain(message: string): string {
  return message.replaceAll("](", "]\u200b(");
}

export function count(number: number, one: string, many: string): string {
  return `${number.toLocaleString("en")} ${number === 1 ? one : many}`;
}
