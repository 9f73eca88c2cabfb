#import "house.typ": data, house
#import "blocks.typ": blocks

#for (part, it) in data.enumerate() {
  pagebreak(weak: true)
  house(
    title: it.title, subtitle: it.subtitle, footer: it.footer, landscape: it.landscape, bookmark: it.bookmark,
    paper-size: it.paper_size, compact: it.compact, part: part, blocks(it.blocks),
  )
}
