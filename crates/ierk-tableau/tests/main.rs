//! The readers and writers, through the public interface.

use ierk_tableau::{ReadOptions, catalogue, read};

#[test]
fn every_catalogue_file_reads_and_survives_a_round_trip() {
    for name in catalogue::names() {
        let family = catalogue::get(name).unwrap();
        let again = read(name, family.to_json().as_bytes(), &ReadOptions::default()).unwrap();
        assert_eq!(again.tableau().unwrap(), family.tableau().unwrap(), "{name}");
    }
}
