//! `redlet-rdb`.

use redlet_object::kinds::{All, Strings};
use redlet_object::{Classic, Embedded, Modern, Object, Profile, Value};
use redlet_rdb::{
    Access, Entry, Error, FileLoader, FileParts, FileReader, FileWriter, PartWriter, PayloadReader,
    PayloadWriter, Record, Sink, Source,
};

use crate::opaque::answer;

type Entries<P> = core::iter::Cloned<core::slice::Iter<'static, Entry<'static, P>>>;
type Writer<P> = FileWriter<'static, Entries<P>, P>;

/// Saving under every profile, and loading under the default one.
pub fn all() {
    saving::<Embedded>();
    saving::<Modern>();
    saving::<Classic>();
    calls!((bytes: &[u8], file: &mut FileReader<&mut dyn Source>, record: Record, error: Error) {
        PayloadReader::new(bytes).and_then(|payload| payload.max_len(bytes.len()).load());
        FileReader::new(bytes).max_len(bytes.len()).next_record();
        file.next_record();
        (record.key(), record.database(), record.deadline(), record.access(), record.unsupported());
        (record.may_be_packed(), record.may_be_from_redlet());
        record.load();
        (error.kind(), error.offset(), redlet_object::Error::from(error));
    });
    calls!((payload: PayloadReader, record: Record, loader: &mut FileLoader, piece: &[u8]) {
        (payload.load_only::<Embedded, _>(Strings), record.load_only::<Embedded, _>(Strings));
        FileLoader::<Embedded>::new(All).max_len(piece.len()).max_collection_bytes(piece.len());
        (loader.push(piece, &mut Anywhere), loader.is_done(), loader.wanted());
        (loader.finish(&mut Anywhere), loader.finish_from(&mut &*piece, &mut Anywhere));
    });
}

struct Anywhere;

impl Sink for Anywhere {
    fn store(&mut self, record: &Record<'_>, object: Object) -> Result<(), Error> {
        answer::<Option<_>>((record, object)).map_or(Ok(()), Err)
    }
}

fn saving<P: Profile>() {
    calls!((object: &Object<P>, key: Value, time: u64, access: Access, entries: Entries<P>) {
        (PayloadWriter::new(object), PayloadWriter::portable(object));
        Entry::new(key, object).with_deadline(time).with_access(access);
        (FileWriter::new(entries.clone()), FileWriter::portable(entries));
    });
    calls!((payload: &mut PayloadWriter<P>, file: &mut Writer<P>, to: &mut [u8]) {
        (payload.remaining(), payload.read(to));
        (file.remaining(), file.read(to));
    });
    calls!((parts: &mut FileParts<P>, entry: Entry<P>, part: &mut PartWriter<P>, to: &mut [u8]) {
        (FileParts::<P>::new(), FileParts::<P>::portable(), parts.add_to_checksum(to), parts.checksum());
        (parts.header(), parts.entry(entry), parts.end(), part.read(to), part.is_finished());
    });
}
