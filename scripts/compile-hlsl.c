/* Compiles a compute shader with one of Microsoft's compilers, with the options that wgpu gives:
 * compile-hlsl.exe fxc|dxc < SHADER. The compilers' libraries must lie beside this program. */

#define COBJMACROS
#include <d3dcompiler.h>
#include <stdio.h>
#include <string.h>
#include <windows.h>

/* MinGW has no header for DXC, so the little that is used is declared here. */
static const GUID DXC_COMPILER_CLASS = {
    0x73e22d93, 0xe6ce, 0x47f3, {0xb5, 0xbf, 0xf0, 0x66, 0x4f, 0x39, 0xc1, 0xb0}};
static const GUID DXC_COMPILER_3 = {
    0x228b4687, 0x5a6a, 0x4730, {0x90, 0x0c, 0x97, 0x02, 0xb2, 0x20, 0x3f, 0x54}};
static const GUID DXC_OPERATION_RESULT = {
    0xcedb484a, 0xd4e9, 0x445a, {0xb9, 0x91, 0xca, 0x21, 0xca, 0x15, 0x7d, 0xc2}};

struct dxc_buffer {
    const void *text;
    SIZE_T size;
    UINT encoding;
};

struct dxc_result_methods {
    void *unknown[3];
    HRESULT (*status)(void *self, HRESULT *status);
    void *result;
    HRESULT (*errors)(void *self, ID3DBlob **errors);
};

struct dxc_compiler_methods {
    void *unknown[3];
    HRESULT (*compile)(void *self, const struct dxc_buffer *source, const wchar_t **arguments,
                       UINT32 count, void *includes, const GUID *wanted, void *result);
};

static void *load(const char *library, const char *function) {
    HMODULE module = LoadLibraryA(library);
    if (!module) {
        fprintf(stderr, "cannot load %s: error %lu\n", library, GetLastError());
        exit(2);
    }
    return (void *)GetProcAddress(module, function);
}

static HRESULT fxc(const char *text, size_t size, ID3DBlob **messages) {
    pD3DCompile compile = load("d3dcompiler_47.dll", "D3DCompile");
    ID3DBlob *code;
    return compile(text, size, "shader", NULL, NULL, "main", "cs_5_1",
                   D3DCOMPILE_ENABLE_STRICTNESS, 0, &code, messages);
}

static HRESULT dxc(const char *text, size_t size, ID3DBlob **messages) {
    HRESULT (*create)(const GUID *, const GUID *, void *) =
        load("dxcompiler.dll", "DxcCreateInstance");
    const struct dxc_compiler_methods **compiler;
    HRESULT status = create(&DXC_COMPILER_CLASS, &DXC_COMPILER_3, &compiler);
    if (FAILED(status)) {
        return status;
    }
    const wchar_t *arguments[] = {L"-E", L"main", L"-T", L"cs_6_0", L"-HV", L"2018", L"-Ges"};
    const struct dxc_buffer source = {text, size, CP_UTF8};
    const struct dxc_result_methods **result;
    status = (*compiler)->compile(compiler, &source, arguments, ARRAYSIZE(arguments), NULL,
                                  &DXC_OPERATION_RESULT, &result);
    if (FAILED(status)) {
        return status;
    }
    (*result)->errors(result, messages);
    (*result)->status(result, &status);
    return status;
}

int main(int count, char **arguments) {
    static char text[1 << 22];
    size_t size = fread(text, 1, sizeof text, stdin);
    if (count != 2 || size == sizeof text) {
        fputs("usage: compile-hlsl.exe fxc|dxc < SHADER, of less than 4 MiB\n", stderr);
        return 2;
    }
    ID3DBlob *messages = NULL;
    HRESULT status = (strcmp(arguments[1], "fxc") == 0 ? fxc : dxc)(text, size, &messages);
    if (messages) {
        fprintf(stderr, "%.*s", (int)ID3D10Blob_GetBufferSize(messages),
                (const char *)ID3D10Blob_GetBufferPointer(messages));
    }
    return FAILED(status);
}
