//! The library's entry points, and the factory that describes and makes the plugin.

use std::{ffi::c_void, ptr::null_mut};

use apse_reverb::state::VST3_CLASS_ID;
use parking_lot::Mutex;
use vst3::{
    Class, ComPtr, ComRef, ComWrapper,
    Steinberg::{Linux::IRunLoop, Vst::ComponentFlags_, *},
};

use super::{
    component::{Component, answer},
    text::{narrow, wide},
};
use crate::{NAME, VERSION, fault::contain};

const CATEGORY: &str = "Audio Module Class";
const SUBCATEGORIES: &str = "Fx|Reverb";
const SDK_VERSION: &str = "VST 3.6.14";
const MANY_INSTANCES: i32 = PClassInfo_::ClassCardinality_::kManyInstances as i32;
const CLASS_FLAGS: u32 = ComponentFlags_::kSimpleModeSupported as u32;

#[unsafe(no_mangle)]
extern "system" fn GetPluginFactory() -> *mut IPluginFactory {
    ComWrapper::new(Factory::default()).to_com_ptr().map_or(null_mut(), ComPtr::into_raw)
}

/// Hosts refuse a library without these, though there is nothing for them to do.
macro_rules! entry_and_exit {
    ($entry:ident($($argument:ty)?), $exit:ident) => {
        #[unsafe(no_mangle)]
        extern "system" fn $entry($(_: $argument)?) -> bool {
            true
        }

        #[unsafe(no_mangle)]
        extern "system" fn $exit() -> bool {
            true
        }
    };
}

#[cfg(target_os = "linux")]
entry_and_exit!(ModuleEntry(*mut c_void), ModuleExit);
#[cfg(target_os = "macos")]
entry_and_exit!(bundleEntry(*mut c_void), bundleExit);
#[cfg(windows)]
entry_and_exit!(InitDll(), ExitDll);

/// On Windows the first three fields of an id are little-endian.
fn class_id() -> TUID {
    let mut id = VST3_CLASS_ID;
    if cfg!(windows) {
        [0..4, 4..6, 6..8].into_iter().for_each(|field| id[field].reverse());
    }
    id.map(|byte| byte as _)
}

#[derive(Default)]
struct Factory {
    run_loop: Mutex<Option<ComPtr<IRunLoop>>>,
}

impl Class for Factory {
    type Interfaces = (IPluginFactory, IPluginFactory2, IPluginFactory3);
}

impl IPluginFactoryTrait for Factory {
    unsafe fn getFactoryInfo(&self, info: *mut PFactoryInfo) -> tresult {
        let flags = PFactoryInfo_::FactoryFlags_::kUnicode as i32;
        let factory =
            PFactoryInfo { vendor: narrow(NAME), url: narrow(""), email: narrow(""), flags };
        unsafe { answer(info, Some(factory)) }
    }

    unsafe fn countClasses(&self) -> int32 {
        1
    }

    unsafe fn getClassInfo(&self, index: int32, info: *mut PClassInfo) -> tresult {
        let (category, name) = (narrow(CATEGORY), narrow(NAME));
        let class = PClassInfo { cid: class_id(), cardinality: MANY_INSTANCES, category, name };
        unsafe { answer(info, (index == 0).then_some(class)) }
    }

    unsafe fn createInstance(
        &self,
        class: FIDString,
        interface: FIDString,
        object: *mut *mut c_void,
    ) -> tresult {
        if interface.is_null()
            || object.is_null()
            || unsafe { class.cast::<TUID>().as_ref() } != Some(&class_id())
        {
            return kInvalidArgument;
        }
        let make = || {
            ComWrapper::new(Component::new(self.run_loop.lock().clone())).to_com_ptr::<FUnknown>()
        };
        let Some(component) = contain(make).flatten() else { return kInternalError };
        let component = component.as_ptr();
        unsafe { ((*(*component).vtbl).queryInterface)(component, interface.cast(), object) }
    }
}

impl IPluginFactory2Trait for Factory {
    unsafe fn getClassInfo2(&self, index: int32, info: *mut PClassInfo2) -> tresult {
        let class = PClassInfo2 {
            cid: class_id(),
            cardinality: MANY_INSTANCES,
            category: narrow(CATEGORY),
            name: narrow(NAME),
            classFlags: CLASS_FLAGS,
            subCategories: narrow(SUBCATEGORIES),
            vendor: narrow(NAME),
            version: narrow(VERSION),
            sdkVersion: narrow(SDK_VERSION),
        };
        unsafe { answer(info, (index == 0).then_some(class)) }
    }
}

impl IPluginFactory3Trait for Factory {
    unsafe fn getClassInfoUnicode(&self, index: int32, info: *mut PClassInfoW) -> tresult {
        let class = PClassInfoW {
            cid: class_id(),
            cardinality: MANY_INSTANCES,
            category: narrow(CATEGORY),
            name: wide(NAME),
            classFlags: CLASS_FLAGS,
            subCategories: narrow(SUBCATEGORIES),
            vendor: wide(NAME),
            version: wide(VERSION),
            sdkVersion: wide(SDK_VERSION),
        };
        unsafe { answer(info, (index == 0).then_some(class)) }
    }

    unsafe fn setHostContext(&self, context: *mut FUnknown) -> tresult {
        *self.run_loop.lock() =
            unsafe { ComRef::from_raw(context) }.and_then(|context| context.cast());
        kResultOk
    }
}
