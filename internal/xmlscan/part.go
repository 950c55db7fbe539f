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

// ReadDocument reads a small part for editing.
func ReadDocument(archive *zip.Reader, name string) (*Document, error) {
	text, err := ReadPart(archive, name)
	if err != nil {
		return nil, err
	}
	document, isWhole := Parse(text)
	if !isWhole {
		return nil, fmt.Errorf("the workbook is damaged in its part %s; open it in a spreadsheet and save it again", name)
	}
	return document, nil
}

// Relationship leads from one part to another. Its Kind is the last word of its type.
type Relationship struct{ ID, Kind, Part string }

// Relationships are those of one part.
type Relationships []Relationship

// ReadRelationships lists those of a part, or with no name those of the whole archive.
func ReadRelationships(archive *zip.Reader, owner string) (found Relationships, err error) {
	document, err := ReadPart(archive, RelationshipsPart(owner))
	for tag := new(Tag); tag.Seek(document, "Relationship"); {
		part, absolute := strings.CutPrefix(tag.String("Target"), "/")
		if !absolute {
			part = path.Join(path.Dir(owner), part)
		}
		found = append(found, Relationship{tag.String("Id"), path.Base(tag.String("Type")), part})
	}
	return found, err
}

// OfKind returns the part that the first of a kind leads to, or "".
func (list Relationships) OfKind(kind string) string {
	for _, r := range list {
		if r.Kind == kind {
			return r.Part
		}
	}
	return ""
}
