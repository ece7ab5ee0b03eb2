package tui

import (
	"context"
	"fmt"
	"iter"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"mqdb"
	"mqdb/internal/render"
)

// maxResultBytes bounds the rows that are held. A query that gives more is stopped there.
const maxResultBytes = 1 << 30

const blocksQuery = `SELECT block_type || CASE WHEN depth > 0 THEN ' H' || depth ELSE coalesce(' ' || lang, '') END AS block_type,
	pre, post, content FROM blocks WHERE document_id = ?`

type focus uint8

const (
	onDocuments focus = iota
	onQuery
	onFilter
)

type model struct {
	ctx           context.Context
	db            *mqdb.DB
	width, height int
	focus         focus
	showsHelp     bool
	maxBytes      int

	documents documentList
	filter    input
	query     input
	isMQ      bool

	// job is nil unless the results are still coming. They are those of shown.
	job, shown *job
	results    *grid
	// message stands in the results pane when there are no rows to show.
	message string
	failed  bool
	// status says how the last query ended.
	status, warning string
}

// The messages that are not a job's events.
type (
	warning string
	// tick redraws the time of a job that has no news.
	tick            struct{ job *job }
	documentsLoaded struct {
		documents []document
		err       error
	}
)

func newModel(ctx context.Context, db *mqdb.DB, isMQ bool) *model {
	return &model{ctx: ctx, db: db, isMQ: isMQ, maxBytes: maxResultBytes, message: "Reading the documents…"}
}

func (m *model) Init() tea.Cmd { return m.loadDocuments }

func (m *model) loadDocuments() tea.Msg {
	var all []document
	for doc, err := range m.db.Documents(m.ctx) {
		if err != nil {
			return documentsLoaded{err: err}
		}
		all = append(all, newDocument(doc))
	}
	return documentsLoaded{documents: all}
}

func (m *model) Update(msg tea.Msg) (tea.Model, tea.Cmd) { return m, m.update(msg) }

func (m *model) update(msg tea.Msg) tea.Cmd {
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		m.width, m.height = msg.Width, msg.Height
	case tea.KeyPressMsg:
		return m.press(msg)
	case tea.PasteMsg:
		return m.edit(func(in *input) { in.insert(msg.Content) })
	case warning:
		m.warning = string(msg)
	case documentsLoaded:
		return m.takeDocuments(msg)
	case event:
		if msg.job == m.job {
			return m.takeEvent(msg)
		}
	case tick:
		if msg.job == m.job {
			return nextTick(m.job)
		}
	}
	return nil
}

func nextTick(j *job) tea.Cmd {
	return tea.Tick(100*time.Millisecond, func(time.Time) tea.Msg { return tick{j} })
}

func (m *model) takeDocuments(loaded documentsLoaded) tea.Cmd {
	if loaded.err != nil {
		m.say(loaded.err.Error(), true)
		return nil
	}
	m.documents.set(loaded.documents, m.filter.String())
	if m.job != nil && m.job.kind != blockRows || m.shown != nil && m.shown.kind != blockRows {
		return nil
	}
	return m.showDocument()
}

// say puts a message in the place of the results.
func (m *model) say(message string, failed bool) {
	m.results, m.message, m.failed = nil, message, failed
}

func (m *model) start(title string, kind resultKind, run results) tea.Cmd {
	m.stop("")
	m.job, m.warning = startJob(m.ctx, title, kind, run), ""
	if kind == blockRows {
		return m.job.await
	}
	return tea.Batch(m.job.await, nextTick(m.job))
}

// stop ends the job, if there is one, and keeps the rows that it has given.
func (m *model) stop(status string) {
	if m.job != nil {
		m.job.cancel()
	}
	m.job, m.status = nil, status
}

func (m *model) showDocument() tea.Cmd {
	doc := m.documents.selected()
	if doc == nil {
		m.stop("")
		m.shown = nil
		m.say("No documents. Press i to type a query.", false)
		return nil
	}
	return m.start(doc.name, blockRows, single(func(ctx context.Context) (*mqdb.Result, error) { return m.db.Query(ctx, blocksQuery, doc.id) }))
}

func (m *model) runQuery() tea.Cmd {
	text := m.query.String()
	if strings.TrimSpace(text) == "" {
		return nil
	}
	m.query.remember()
	if m.isMQ {
		return m.start("Results", mqLines, single(func(ctx context.Context) (*mqdb.Result, error) { return m.db.MQ(ctx, text, mqdb.MQOptions{}) }))
	}
	return m.start("Results", sqlRows, func(ctx context.Context) iter.Seq2[*mqdb.Result, error] { return m.db.Script(ctx, text) })
}

func (m *model) takeEvent(e event) tea.Cmd {
	if e.schema != nil {
		m.shown, m.results = e.job, newGrid(e.schema, e.job.kind)
	}
	if e.batch != nil {
		e.err = m.results.add(e.batch)
	}
	took := time.Since(e.job.started)
	switch {
	case e.err != nil:
		m.stop("failed")
		m.shown = e.job
		m.say(e.err.Error(), true)
	case e.done && e.job.kind == blockRows:
		m.stop("")
	case e.done:
		m.stop(duration(took))
		if m.shown != e.job {
			m.shown = e.job
			m.say("OK, "+render.Count(e.affected, "row")+" written", false)
			return m.loadDocuments
		}
	case m.results.bytes > m.maxBytes:
		m.stop("stopped: no more rows fit in memory")
	default:
		return m.job.await
	}
	return nil
}

func duration(d time.Duration) string {
	if d < time.Second {
		return fmt.Sprintf("%.1f ms", d.Seconds()*1e3)
	}
	return fmt.Sprintf("%.1f s", d.Seconds())
}
