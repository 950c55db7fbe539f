// Command generate writes the registry's tables from PROJ's copy of the EPSG
// dataset, which "make generate" gets first. It needs the sqlite3 program.
//
// Each file in queries/ makes the table of the same name, after views.sql has
// brought every value to degrees, metres, arc-seconds or parts per million.
// What is ours and not the dataset's is in amendments.sql and established.sql.
package main

import (
	"bytes"
	"embed"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

var (
	//go:embed amendments.sql
	amendments string
	//go:embed established.sql
	established string
	//go:embed views.sql
	views string
	//go:embed queries
	queries embed.FS
)

func main() {
	database := flag.String("db", "../../../.cache/proj/share/proj/proj.db", "PROJ's database")
	out := flag.String("out", "tables", "folder for the tables")
	flag.Parse()
	if err := generate(*database, *out); err != nil {
		log.Fatal(err)
	}
}

func generate(database, out string) error {
	entries, err := queries.ReadDir("queries")
	if err != nil {
		return err
	}
	for _, entry := range entries {
		query, err := queries.ReadFile("queries/" + entry.Name())
		if err != nil {
			return err
		}
		// The command-line client spares the module a dependency on an SQLite driver.
		sqlite := exec.Command("sqlite3", "-readonly", "-bail", "-csv", "-header", database)
		sqlite.Stdin, sqlite.Stderr = strings.NewReader(amendments+established+views+string(query)), os.Stderr
		table, err := sqlite.Output()
		if err != nil {
			return fmt.Errorf("%s: %w", entry.Name(), err)
		}
		name := filepath.Join(out, strings.TrimSuffix(entry.Name(), ".sql")+".csv")
		if err := os.WriteFile(name, bytes.ReplaceAll(table, []byte("\r"), nil), 0o644); err != nil {
			return err
		}
	}
	return nil
}
