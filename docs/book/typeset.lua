-- Hands a chapter's parts to the functions in typeset.typ.

local function typst(blocks)
  return pandoc.write(pandoc.Pandoc(blocks), "typst", { wrap_text = "none" })
end

local function Div(div)
  return pandoc.RawBlock("typst", "#" .. div.classes[1] .. "[" .. typst(div.content) .. "]")
end

-- A PDF travels alone, so only links to the web are kept.
local function Link(link)
  if not link.target:match("^https?://") then
    return link.content
  end
end

local function Table(grid)
  local sides = { AlignRight = "right", AlignCenter = "center" }
  local aligns, rows = {}, {}
  for _, column in ipairs(grid.colspecs) do
    table.insert(aligns, sides[column[1]] or "left")
  end
  for _, row in ipairs(grid.head.rows .. (grid.bodies[1] and grid.bodies[1].body or {})) do
    local cells = row.cells:map(function(cell)
      return "[" .. typst(cell.contents):gsub("%s+$", "") .. "]"
    end)
    table.insert(rows, "(" .. table.concat(cells, ", ") .. ",)")
  end
  local call = "#fitted-table((" .. table.concat(aligns, ", ") .. ",),\n" .. table.concat(rows, ",\n") .. ")"
  return pandoc.RawBlock("typst", call)
end

local function RawInline(raw)
  if raw.format == "html" and raw.text:match("^<br") then
    return pandoc.LineBreak()
  end
end

local function HorizontalRule()
  return pandoc.RawBlock("typst", "#line(length: 100%, stroke: 0.4pt)")
end

return {
  { Link = Link, RawInline = RawInline, HorizontalRule = HorizontalRule },
  { Table = Table, Div = Div },
}
