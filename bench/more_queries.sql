-- Queries of other shapes than those of queries.sql, in the same form. They were fixed before the
-- engine was tuned for any. DuckDB is given `links` as a finished table, which mqdb derives as it runs.

-- r01 full sort
SELECT id, content FROM blocks WHERE block_type IN ('heading', 'list') ORDER BY content, id;
-- r02 grouping by content
SELECT content, count(*) AS n FROM blocks GROUP BY content ORDER BY n DESC, content LIMIT 10;
-- r03 many groups
SELECT document_id, block_type, count(*), max(post - pre) FROM blocks GROUP BY document_id, block_type ORDER BY 1, 2;
-- r04 regexp filter
SELECT count(*) FROM blocks WHERE block_type = 'paragraph' AND regexp_matches(content, 'v[0-9]+\.[0-9]+');
-- r05 regexp extraction
SELECT regexp_extract(content, 'https?://([^/ )>]+)', 1) AS host, count(*) AS n FROM blocks WHERE content LIKE '%http%' GROUP BY host ORDER BY n DESC, host LIMIT 10;
-- r06 join on text
SELECT count(*), count(DISTINCT d.id) FROM documents d JOIN blocks b ON b.content = d.title WHERE b.block_type = 'heading';
-- r07 join on an expression of text
SELECT count(*) FROM blocks l WHERE l.block_type = 'table_cell' AND lower(l.content) IN (SELECT lower(content) FROM blocks WHERE block_type = 'heading');
-- r08 front matter
SELECT CAST(front_matter ->> '$.status' AS TEXT) AS status, count(*) AS n FROM documents WHERE (front_matter ->> '$.status') IS NOT NULL GROUP BY 1 ORDER BY n DESC, status LIMIT 10;
-- r09 most linked documents
SELECT d.path, count(*) AS n FROM links l JOIN documents d ON d.id = l.target_document_id WHERE l.document_id <> d.id GROUP BY d.path ORDER BY n DESC, d.path LIMIT 10;
-- r10 medians
SELECT document_id, median(length(content)) AS m FROM blocks WHERE block_type = 'paragraph' GROUP BY document_id ORDER BY m DESC, document_id LIMIT 10;
