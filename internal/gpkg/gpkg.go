// Package gpkg has what reading and writing a GeoPackage (OGC 12-128) share: the database, and a point's bytes.
package gpkg

import (
	"context"
	"database/sql"
	"errors"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

// Signature starts every SQLite database.
const Signature = "SQLite format 3\x00"

// Database is one connection to a file.
type Database struct {
	*sql.Conn
	pool *sql.DB
}

// OpenToRead never writes to the file, runs no function that the file names, and loads no value beyond that many bytes.
func OpenToRead(path string, longestValue int) (*Database, error) {
	// Where no other program is writing, this spares the files that SQLite would leave beside it, and the right to make them.
	access := "immutable=1"
	if IsInUse(path) {
		access = "mode=ro&_pragma=busy_timeout(5000)"
	}
	database, err := open(path, access+"&_pragma=trusted_schema(0)&_pragma=cell_size_check(1)")
	if err != nil {
		return nil, err
	}
	if _, err := sqlite.Limit(database.Conn, sqlite3.SQLITE_LIMIT_LENGTH, longestValue); err != nil {
		return nil, errors.Join(err, database.Close())
	}
	return database, nil
}

// IsInUse reports the journal that SQLite keeps beside a file while a program is changing it.
func IsInUse(path string) bool {
	for _, ending := range []string{"-wal", "-journal"} {
		if _, err := os.Stat(path + ending); err == nil {
			return true
		}
	}
	return false
}

// Create is for a new file that nobody sees until it is whole, and that so needs no journal.
func Create(path string) (*Database, error) {
	return open(path, "_pragma=journal_mode(off)&_pragma=synchronous(off)")
}

func open(path, query string) (*Database, error) {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	// A path that starts with a drive's letter needs a slash before it.
	address := url.URL{Scheme: "file", Path: filepath.ToSlash(absolute), RawQuery: query}
	if !strings.HasPrefix(address.Path, "/") {
		address.Path = "/" + address.Path
	}
	pool, err := sql.Open("sqlite", address.String())
	if err != nil {
		return nil, err
	}
	connection, err := pool.Conn(context.Background())
	if err != nil {
		return nil, errors.Join(err, pool.Close())
	}
	return &Database{connection, pool}, nil
}

// Close releases the file.
func (d *Database) Close() error { return errors.Join(d.Conn.Close(), d.pool.Close()) }

// Each runs a query, and calls a function for each row.
func (d *Database) Each(query string, use func(*sql.Rows) error, arguments ...any) error {
	rows, err := d.QueryContext(context.Background(), query, arguments...)
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		if err := use(rows); err != nil {
			return err
		}
	}
	return rows.Err()
}

// Quote makes any text the name of a table or a column.
func Quote(name string) string {
	return `"` + strings.NewReplacer(`"`, `""`, "\x00", "").Replace(name) + `"`
}

// IsTooLong reports the error for a value beyond the limit.
func IsTooLong(err error) bool {
	fault, isSQLites := errors.AsType[*sqlite.Error](err)
	return isSQLites && fault.Code() == sqlite3.SQLITE_TOOBIG
}
