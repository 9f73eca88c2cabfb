#import "house.typ": data, house
#import "blocks.typ": blocks

#show: house.with(title: data.title, subtitle: data.subtitle, footer: data.footer, landscape: data.landscape)
#blocks(data.blocks)
