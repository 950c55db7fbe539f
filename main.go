// Trigpoint converts survey point files between coordinate systems, and carries each point's covariance along.
package main

import (
	"os"

	"github.com/trigpoint/trigpoint/internal/cli"
)

func main() { os.Exit(cli.Main(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)) }
