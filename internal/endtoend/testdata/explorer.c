/* Built as explorer.exe, this is the parent of a program as Explorer is after a double-click. Its arguments are the command line. */
#include <windows.h>

int main(void) {
	wchar_t *line = GetCommandLineW();
	STARTUPINFOW start = {.cb = sizeof start};
	PROCESS_INFORMATION child;
	DWORD code = 1;

	/* Its own name has no space. */
	while (*line && *line != L' ') line++;
	while (*line == L' ') line++;
	if (CreateProcessW(NULL, line, NULL, NULL, TRUE, 0, NULL, NULL, &start, &child)) {
		WaitForSingleObject(child.hProcess, INFINITE);
		GetExitCodeProcess(child.hProcess, &code);
	}
	return (int)code;
}
