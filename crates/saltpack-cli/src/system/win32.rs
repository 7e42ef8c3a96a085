//! Every call of the Windows API that the standard library does not make for us.
#![allow(unsafe_code, reason = "no safe crate offers these calls")]

use std::ffi::{OsStr, c_void};
use std::fs::File;
use std::io;
use std::os::windows::ffi::OsStrExt;
use std::os::windows::io::{AsRawHandle, FromRawHandle, OwnedHandle};
use std::path::Path;
use std::ptr::{null, null_mut};
use std::sync::OnceLock;

use windows_sys::Win32::Foundation::{
    GENERIC_WRITE, HANDLE, INVALID_HANDLE_VALUE, LocalFree, WAIT_FAILED, WAIT_TIMEOUT,
};
use windows_sys::Win32::Security::Authorization::{
    ConvertSidToStringSidW, ConvertStringSecurityDescriptorToSecurityDescriptorW, SDDL_REVISION_1,
};
use windows_sys::Win32::Security::{
    DACL_SECURITY_INFORMATION, GetTokenInformation, PROTECTED_DACL_SECURITY_INFORMATION,
    SECURITY_ATTRIBUTES, SetKernelObjectSecurity, TOKEN_QUERY, TOKEN_USER, TokenUser,
};
use windows_sys::Win32::Storage::FileSystem::{
    CREATE_NEW, CreateFileW, FILE_ATTRIBUTE_NORMAL, FILE_READ_ATTRIBUTES, FILE_SHARE_DELETE,
    FILE_SHARE_READ, FILE_SHARE_WRITE, FILE_TYPE_CHAR, GetFileType, READ_CONTROL, ReOpenFile,
    WRITE_DAC,
};
use windows_sys::Win32::System::Console::{
    CTRL_C_EVENT, FlushConsoleInputBuffer, GenerateConsoleCtrlEvent, GetConsoleWindow,
    GetNumberOfConsoleInputEvents, INPUT_RECORD, KEY_EVENT, KEY_EVENT_RECORD, ReadConsoleInputW,
    SetConsoleCtrlHandler, WriteConsoleW,
};
use windows_sys::Win32::System::Threading::{
    CreateMutexW, GetCurrentProcess, OpenProcessToken, ReleaseMutex, WaitForSingleObject,
};
use windows_sys::core::BOOL;

/// With deletion shared, a temporary file can be removed while it is open.
const SHARE_ALL: u32 = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;

fn check(status: BOOL) -> io::Result<()> {
    if status == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

/// # Safety
/// `handle` has just been returned to the caller as a new one, or as a failure.
unsafe fn own(handle: HANDLE) -> io::Result<OwnedHandle> {
    check((!handle.is_null() && handle != INVALID_HANDLE_VALUE).into())?;
    // SAFETY: it is open, and nothing else owns it.
    Ok(unsafe { OwnedHandle::from_raw_handle(handle) })
}

fn wide(text: impl AsRef<OsStr>) -> Vec<u16> {
    text.as_ref().encode_wide().chain([0]).collect()
}

/// Memory that the system has allocated for us.
struct Local(*mut c_void);

impl Drop for Local {
    fn drop(&mut self) {
        // SAFETY: it is null or came from `LocalAlloc`, and is freed once.
        unsafe { LocalFree(self.0) };
    }
}

/// The user's security identifier, such as `S-1-5-21-…`.
fn user_sid() -> io::Result<String> {
    // Room and alignment for a `TOKEN_USER` and the longest identifier, which has 68 bytes.
    let mut token = null_mut();
    let mut user = [0usize; 32];
    let mut len = 0;
    let mut text = null_mut();
    // SAFETY: each call writes only to its last arguments, within the size that it is given. The
    // identifier points into `user`, and `text` ends with a zero.
    unsafe {
        check(OpenProcessToken(GetCurrentProcess(), TOKEN_QUERY, &mut token))?;
        let token = own(token)?;
        let size = size_of_val(&user) as u32;
        check(GetTokenInformation(
            token.as_raw_handle(),
            TokenUser,
            user.as_mut_ptr().cast(),
            size,
            &mut len,
        ))?;
        check(ConvertSidToStringSidW((*user.as_ptr().cast::<TOKEN_USER>()).User.Sid, &mut text))?;
        let _allocation = Local(text.cast());
        let units = (0..).map(|index| *text.add(index)).take_while(|unit| *unit != 0);
        Ok(String::from_utf16_lossy(&units.collect::<Vec<_>>()))
    }
}

/// A security descriptor that gives the user full access, and inherits nothing from the folder.
fn owner_only() -> io::Result<Local> {
    let rule = wide(format!("D:P(A;;FA;;;{})", user_sid()?));
    let mut descriptor = Local(null_mut());
    // SAFETY: `rule` ends with a zero, and the size may be null.
    check(unsafe {
        ConvertStringSecurityDescriptorToSecurityDescriptorW(
            rule.as_ptr(),
            SDDL_REVISION_1,
            &mut descriptor.0,
            null_mut(),
        )
    })?;
    Ok(descriptor)
}

/// Creates a file that is private from its first moment.
pub fn create_private(path: &Path) -> io::Result<File> {
    let descriptor = owner_only()?;
    let attributes = SECURITY_ATTRIBUTES {
        nLength: size_of::<SECURITY_ATTRIBUTES>() as u32,
        lpSecurityDescriptor: descriptor.0,
        bInheritHandle: 0,
    };
    // The canonical form of a path may be longer than 260 characters, but some drives have none.
    let folder = path.parent().and_then(|folder| folder.canonicalize().ok());
    let name =
        wide(folder.zip(path.file_name()).map_or(path.into(), |(folder, name)| folder.join(name)));
    let access = GENERIC_WRITE | FILE_READ_ATTRIBUTES;
    // SAFETY: `name` ends with a zero, the descriptor outlives the call, and the handle is new.
    unsafe {
        own(CreateFileW(
            name.as_ptr(),
            access,
            SHARE_ALL,
            &attributes,
            CREATE_NEW,
            FILE_ATTRIBUTE_NORMAL,
            null_mut(),
        ))
    }
    .map(File::from)
}

pub fn make_private(file: &File) -> io::Result<()> {
    let descriptor = owner_only()?;
    let parts = DACL_SECURITY_INFORMATION | PROTECTED_DACL_SECURITY_INFORMATION;
    // SAFETY: `file` is open, the second handle is new, and the descriptor outlives the call.
    unsafe {
        let again = own(ReOpenFile(file.as_raw_handle(), READ_CONTROL | WRITE_DAC, SHARE_ALL, 0))?;
        check(SetKernelObjectSecurity(again.as_raw_handle(), parts, descriptor.0))
    }
}

/// Calls `handler`, on a new thread, for Ctrl-C, Ctrl-Break and a console that is closed.
pub fn on_console_event(handler: fn(i32)) -> io::Result<()> {
    static HANDLER: OnceLock<fn(i32)> = OnceLock::new();
    extern "system" fn routine(event: u32) -> BOOL {
        if let Some(handler) = HANDLER.get() {
            handler(event.cast_signed());
        }
        // The handler has ended the process, unless the event was not for it.
        1
    }
    HANDLER.get_or_init(|| handler);
    // SAFETY: `routine` has the right signature, and lives as long as the process.
    check(unsafe { SetConsoleCtrlHandler(Some(routine), 1) })
}

/// Sends Ctrl-C to every process on the console.
pub fn send_ctrl_c() {
    // SAFETY: it takes no pointers.
    unsafe { GenerateConsoleCtrlEvent(CTRL_C_EVENT, 0) };
}

/// Only a console takes a write of no text.
pub fn is_console_screen(file: &File) -> bool {
    // SAFETY: `file` is open, and the call reads nothing and writes only the count.
    unsafe {
        GetFileType(file.as_raw_handle()) == FILE_TYPE_CHAR
            && WriteConsoleW(file.as_raw_handle(), [0].as_ptr(), 0, &mut 0, null()) != 0
    }
}

/// Writes at least one unit of `text`, and says how many.
pub fn write_console(console: &File, text: &[u16]) -> io::Result<usize> {
    let mut count = 0;
    // SAFETY: it reads no more than `text.len()` units, and writes only `count`.
    check(unsafe {
        WriteConsoleW(console.as_raw_handle(), text.as_ptr(), text.len() as u32, &mut count, null())
    })?;
    if count == 0 { Err(io::ErrorKind::WriteZero.into()) } else { Ok(count as usize) }
}

pub fn has_console_events(console: &File) -> io::Result<bool> {
    let mut count = 0;
    // SAFETY: `console` is open, and the call writes only `count`.
    check(unsafe { GetNumberOfConsoleInputEvents(console.as_raw_handle(), &mut count) })?;
    Ok(count > 0)
}

/// Takes some events, waiting for the first, and passes on each key with its unit of UTF-16.
pub fn read_console_keys(
    console: &File,
    mut take: impl FnMut(&KEY_EVENT_RECORD, u16),
) -> io::Result<()> {
    const N: usize = 512;
    let mut events = [INPUT_RECORD::default(); N];
    let mut count = 0;
    // SAFETY: it writes at most `N` events. The type of each says which field of its union is set,
    // and the character of a key is an integer either way.
    unsafe {
        check(ReadConsoleInputW(
            console.as_raw_handle(),
            events.as_mut_ptr(),
            N as u32,
            &mut count,
        ))?;
        for event in
            events[..count as usize].iter().filter(|event| u32::from(event.EventType) == KEY_EVENT)
        {
            take(&event.Event.KeyEvent, event.Event.KeyEvent.uChar.UnicodeChar);
        }
    }
    events.fill(INPUT_RECORD::default());
    zeroize::optimization_barrier(&events);
    Ok(())
}

pub fn flush_console_input(console: &File) {
    // SAFETY: `console` is open.
    unsafe { FlushConsoleInputBuffer(console.as_raw_handle()) };
}

/// Whether the console had an event, or the mutex was taken, within the time.
pub fn wait(object: &impl AsRawHandle, milliseconds: u32) -> io::Result<bool> {
    // SAFETY: `object` is open.
    let outcome = unsafe { WaitForSingleObject(object.as_raw_handle(), milliseconds) };
    check((outcome != WAIT_FAILED).into())?;
    Ok(outcome != WAIT_TIMEOUT)
}

/// The mutex that all runs of this command on one console share.
pub fn console_mutex() -> io::Result<OwnedHandle> {
    // SAFETY: the name ends with a zero, the attributes may be null, and the handle is new.
    unsafe {
        own(CreateMutexW(
            null(),
            0,
            wide(format!("saltpack-console-{:p}", GetConsoleWindow())).as_ptr(),
        ))
    }
}

/// Does nothing unless this thread holds `mutex`.
pub fn release(mutex: &OwnedHandle) {
    // SAFETY: `mutex` is open.
    unsafe { ReleaseMutex(mutex.as_raw_handle()) };
}
