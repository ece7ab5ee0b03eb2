package server

import (
	"crypto/sha256"
	"crypto/subtle"
	"net"
	"net/http"
	"slices"
	"strings"
	"time"
)

// admit counts a request before it looks at the credentials, so that guessing them is limited too.
func (s *server) admit(r *http.Request, header http.Header) error {
	switch {
	case s.loopback && !s.answersTo(r.Host):
		return refuse(http.StatusForbidden, "host", "this server does not answer to that host name; --allow-host adds one")
	case !s.rate.allow(hostOf(r.RemoteAddr), time.Now()):
		header.Set("Retry-After", "1")
		return refuse(http.StatusTooManyRequests, "rate_limit", "too many requests: the limit is %d a second", s.RateLimit)
	case s.needsCredentials() && !s.hasCredentials(r):
		if s.BasicAuth != "" {
			header.Add("WWW-Authenticate", `Basic realm="mqdb", charset="UTF-8"`)
		}
		if s.APIKey != "" {
			header.Add("WWW-Authenticate", `Bearer realm="mqdb"`)
		}
		return refuse(http.StatusUnauthorized, "unauthorized", "the credentials are missing or wrong")
	}
	return nil
}

// answersTo keeps out a web page whose own name has been pointed at 127.0.0.1.
func (s *server) answersTo(hostAndPort string) bool {
	host := strings.TrimSuffix(hostOf(hostAndPort), ".")
	isHost := func(name string) bool { return strings.EqualFold(hostOf(name), host) }
	return net.ParseIP(host).IsLoopback() || isHost("localhost") || slices.ContainsFunc(s.Hosts, isHost)
}

func hostOf(address string) string {
	if host, _, err := net.SplitHostPort(address); err == nil {
		return host
	}
	return strings.Trim(address, "[]")
}

func (s *server) needsCredentials() bool { return s.APIKey != "" || s.BasicAuth != "" }

func (s *server) hasCredentials(r *http.Request) bool {
	if user, password, ok := r.BasicAuth(); ok && isSecret(user+":"+password, s.BasicAuth) {
		return true
	}
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	return isSecret(r.Header.Get("Api-Key"), s.APIKey) || strings.EqualFold(scheme, "Bearer") && isSecret(strings.TrimSpace(token), s.APIKey)
}

// isSecret compares digests, so that its time shows neither the content of the secret nor its length.
func isSecret(given, secret string) bool {
	a, b := sha256.Sum256([]byte(given)), sha256.Sum256([]byte(secret))
	return secret != "" && subtle.ConstantTimeCompare(a[:], b[:]) == 1
}
