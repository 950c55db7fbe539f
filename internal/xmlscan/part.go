package xmlscan

import (
	"archive/zip"
	"fmt"
	"io"
	"path"
	"strings"
)

// MaxPartBytes limits each part of a workbook that is read whole: its styles,
// its list of sheets, and what a sheet has before or after its rows.
const MaxPartBytes = 32 << 20

// FindPart returns the part of a workbook with that name, in any case, or nil.
func FindPart(archive *zip.Reader, name string) *zip.File {
	for _, file := range archive.File {
		if strings.EqualFold(strings.TrimPrefix(strings.ReplaceAll(file.Name, `\`, "/"), "/"), name) {
			return file
		}
	}
	return nil
}

// OpenPart opens a part of a workbook.
func OpenPart(archive *zip.Reader, name string) (content io.ReadCloser, size int64, err error) {
	file := FindPart(archive, name)
	if file == nil {
		return nil, 0, fmt.Errorf("the workbook is damaged: it lacks its part %s; open it in a spreadsheet and save it again", name)
	}
	content, err = file.Open()
	return content, int64(file.UncompressedSize64), err
}

// ReadPart reads a small part of a workbook whole.
func ReadPart(archive *zip.Reader, name string) ([]byte, error) {
	content, size, err := OpenPart(archive, name)
	if err != nil {
		return nil, err
	}
	defer content.Close()
	if size > MaxPartBytes {
		return nil, fmt.Errorf("the workbook's part %s is larger than the limit of %d MiB; copy the points to a new workbook", name, MaxPartBytes>>20)
	}
	text := make([]byte, size)
	if _, err := io.ReadFull(content, text); err != nil {
		return nil, fmt.Errorf("the workbook is damaged in its part %s: %w", name, err)
	}
	return text, nil
}

// RelationshipsPart is the name of the part that lists those to which another refers.
func RelationshipsPart(name string) string {
	dir, file := path.Split(name)
	return dir + "_rels/" + file + ".rels"
}
