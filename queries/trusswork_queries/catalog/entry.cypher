<<@entry>>
RETURN <<@entry_fields>> AS entry
