<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<w:document xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"><w:body>
<w:p><w:pPr><w:pStyle w:val="Caption"/></w:pPr>{caption}</w:p>
<w:tbl>
<w:tblPr>
<w:tblW w:w="{table_width}" w:type="dxa"/><w:jc w:val="center"/>
<w:tblBorders><w:top w:val="single" w:sz="{thick}"/><w:bottom w:val="single" w:sz="{thick}"/></w:tblBorders>
<w:tblLayout w:type="fixed"/>
<w:tblCellMar><w:left w:w="{cell_margin}" w:type="dxa"/><w:right w:w="{cell_margin}" w:type="dxa"/></w:tblCellMar>
</w:tblPr>
<w:tblGrid>{columns}</w:tblGrid>
{rows}
</w:tbl>
<w:p><w:pPr><w:pStyle w:val="TableNotes"/><w:ind w:left="{notes_indent}" w:right="{notes_indent}"/></w:pPr>{notes}</w:p>
<w:sectPr>
<w:pgSz w:w="{page_width}" w:h="{page_height}" w:orient="{orientation}"/>
<w:pgMar w:top="{margin}" w:right="{margin}" w:bottom="{margin}" w:left="{margin}" w:header="720" w:footer="720" w:gutter="0"/>
</w:sectPr>
</w:body></w:document>
