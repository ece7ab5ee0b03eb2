package server

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"mime"
	"net/http"
	"os"
	"strconv"
	"strings"
	"unicode/utf8"
)

const jsonType = "application/json"

// decode reads a request's body into a struct. A web page cannot send the
// content type that it insists on to another origin without asking first.
func decode(w http.ResponseWriter, r *http.Request, into any) error {
	if kind, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); kind != jsonType {
		return refuse(http.StatusUnsupportedMediaType, "content_type", "the request needs the header Content-Type: %s", jsonType)
	}
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxBodyBytes))
	switch {
	case errors.As(err, new(*http.MaxBytesError)):
		return refuse(http.StatusRequestEntityTooLarge, "too_large", "the body is over the limit of 1 MiB")
	case errors.Is(err, os.ErrDeadlineExceeded):
		return err
	case err != nil:
		return badRequest("cannot read the body: %v", err)
	case !utf8.Valid(body):
		return badRequest("the body is not UTF-8")
	}
	decoder := json.NewDecoder(bytes.NewReader(bytes.TrimPrefix(body, []byte("\uFEFF"))))
	decoder.DisallowUnknownFields()
	err = decoder.Decode(into)
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && mismatch.Field != "" {
		return badRequest("%s cannot be a JSON %s", mismatch.Field, mismatch.Value)
	} else if ok || errors.Is(err, io.EOF) {
		return badRequest("the body must be a JSON object")
	} else if err != nil {
		return badRequest("bad JSON: %s", strings.TrimPrefix(err.Error(), "json: "))
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return badRequest("the body goes on after its JSON object")
	}
	return nil
}

func badRequest(format string, args ...any) error {
	return refuse(http.StatusBadRequest, "bad_request", format, args...)
}

// parameters keeps every digit of an integer, and passes arrays and objects as JSON.
func parameters(values []json.RawMessage) ([]any, error) {
	args := make([]any, len(values))
	for i, value := range values {
		var err error
		switch first := value[0]; {
		case first == '[' || first == '{':
			args[i] = value
		case (first == '-' || '0' <= first && first <= '9') && !bytes.ContainsAny(value, ".eE"):
			args[i], err = strconv.ParseInt(string(value), 10, 64)
		default:
			err = json.Unmarshal(value, &args[i])
		}
		if err != nil {
			return nil, badRequest("parameter %d is out of range", i+1)
		}
	}
	return args, nil
}

// negotiate returns the output format that an Accept header likes best, and its content type. JSON is the fallback.
func negotiate(accept []string) (format, contentType string) {
	formats := map[string]string{
		jsonType: "json", "application/vnd.apache.arrow.stream": "arrow", "application/x-ndjson": "jsonl", "text/csv": "csv",
	}
	contentType, best := jsonType, 0.0
	for choice := range strings.SplitSeq(strings.Join(accept, ","), ",") {
		kind, options, _ := mime.ParseMediaType(choice)
		quality, err := strconv.ParseFloat(options["q"], 64)
		if err != nil {
			quality = 1
		}
		if formats[kind] != "" && quality > best {
			contentType, best = kind, quality
		}
	}
	if format = formats[contentType]; format == "csv" {
		contentType += "; charset=utf-8"
	}
	return format, contentType
}
