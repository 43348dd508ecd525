//! The vendor RIL for modems that speak Qualcomm's QMI.
