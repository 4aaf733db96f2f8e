<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-cavum-exam">
    <comment>Cavum exam</comment>
    <icon name="cavum"/>
    <sub-class-of type="application/vnd.sqlite3"/>
    <glob pattern="*.cavum"/>
    <magic priority="80">
      <match type="string" offset="0" value="SQLite format 3">
        <match type="string" offset="68" value="CAVM"/>
      </match>
    </magic>
  </mime-type>
</mime-info>
