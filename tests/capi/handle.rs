//! The C calls on slices, which add nothing but the lengths.

use std::ffi::CStr;
use std::ptr::null;

use tourcut::ffi::*;

/// What an output holds until it is written.
pub const UNTOUCHED: i32 = -77;

/// Routes in C's three arrays.
#[derive(Clone, Debug, PartialEq)]
pub struct Routes {
    pub order: Vec<i32>,
    pub starts: Vec<i32>,
    pub depots: Vec<i32>,
}

impl Routes {
    /// Room for the routes of `n` clients.
    pub fn untouched(n: usize) -> Self {
        Self { order: vec![UNTOUCHED; n], starts: vec![UNTOUCHED; n + 1], depots: vec![UNTOUCHED; 2 * n] }
    }

    pub fn is_untouched(&self) -> bool {
        *self == Self::untouched(self.order.len())
    }

    pub fn trimmed(mut self, count: i32) -> Self {
        self.starts.truncate(count as usize + 1);
        self.depots.truncate(2 * count as usize);
        self
    }

    fn parts(&self) -> (i32, i32, *const i32) {
        let depots = if self.depots.is_empty() { null() } else { self.depots.as_ptr() };
        assert!(depots.is_null() || self.depots.len() == 2 * (self.starts.len() - 1));
        (len(&self.starts) - 1, len(&self.order), depots)
    }
}

/// Routes in the arrays of `tourcut_set_plan`. One that is empty is passed as NULL.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plan {
    pub firsts: Vec<i32>,
    pub kinds: Vec<i32>,
    pub indices: Vec<i32>,
    pub starts: Vec<f64>,
    pub types: Vec<i32>,
    pub vehicles: Vec<i32>,
    pub locked: Vec<i32>,
}

fn or_null<T>(items: &[T]) -> *const T {
    if items.is_empty() { null() } else { items.as_ptr() }
}

pub fn len<T>(items: &[T]) -> i32 {
    items.len() as i32
}

pub struct Handle(pub *mut SolverHandle);

impl Drop for Handle {
    fn drop(&mut self) {
        assert_eq!(unsafe { tourcut_solver_free(self.0) }, TOURCUT_OK);
    }
}

impl Handle {
    pub fn new() -> Self {
        Self(tourcut_solver_new())
    }

    pub fn error(&self) -> String {
        unsafe { CStr::from_ptr(tourcut_last_error(self.0)) }.to_str().unwrap().into()
    }

    #[track_caller]
    pub fn ok(&self, status: i32) {
        assert_eq!(status, TOURCUT_OK, "{}", self.error());
    }

    pub fn points(&self, dim: i32, clients: &[f64], depots: &[f64]) -> i32 {
        let (n, m) = (len(clients) / dim.max(1), len(depots) / dim.max(1));
        unsafe { tourcut_set_points(self.0, dim, n, clients.as_ptr(), m, depots.as_ptr()) }
    }

    pub fn matrix(&self, key: i32, m: i32, values: &[f64]) -> i32 {
        unsafe { tourcut_set_matrix(self.0, key, len(values).isqrt() - m, m, values.as_ptr()) }
    }

    pub fn doubles(&self, key: i32, values: &[f64]) -> i32 {
        unsafe { tourcut_set_double_array(self.0, key, len(values), values.as_ptr()) }
    }

    pub fn ints(&self, key: i32, values: &[i32]) -> i32 {
        unsafe { tourcut_set_int_array(self.0, key, len(values), values.as_ptr()) }
    }

    pub fn int(&self, key: i32, value: impl Into<i64>) -> i32 {
        unsafe { tourcut_set_int(self.0, key, value.into()) }
    }

    pub fn double(&self, key: i32, value: f64) -> i32 {
        unsafe { tourcut_set_double(self.0, key, value) }
    }

    pub fn unset(&self, key: i32) -> i32 {
        unsafe { tourcut_unset(self.0, key) }
    }

    pub fn clear(&self) -> i32 {
        unsafe { tourcut_clear(self.0) }
    }

    pub fn start(&self, routes: &Routes) -> i32 {
        let (count, stops, depots) = routes.parts();
        unsafe { tourcut_set_start_routes(self.0, count, stops, routes.order.as_ptr(), routes.starts.as_ptr(), depots) }
    }

    pub fn solve(&self) -> i32 {
        unsafe { tourcut_solve(self.0) }
    }

    pub fn solve_tour(&self) -> i32 {
        unsafe { tourcut_solve_tour(self.0) }
    }

    /// The number of violations.
    pub fn check(&self, routes: &Routes) -> Result<i32, i32> {
        let (count, stops, depots) = routes.parts();
        let (order, starts) = (routes.order.as_ptr(), routes.starts.as_ptr());
        read(|out| unsafe { tourcut_check_routes(self.0, count, stops, order, starts, depots, out) })
    }

    pub fn get_int(&self, key: i32) -> Result<i64, i32> {
        read(|out| unsafe { tourcut_get_int(self.0, key, out) })
    }

    pub fn get_double(&self, key: i32) -> Result<f64, i32> {
        read(|out| unsafe { tourcut_get_double(self.0, key, out) })
    }

    pub fn cost(&self) -> f64 {
        self.get_double(TOURCUT_RESULT_COST).unwrap()
    }

    pub fn copy_routes(&self, out: &mut Routes) -> Result<i32, i32> {
        let (a, b, c) = (len(&out.order), len(&out.starts), len(&out.depots));
        let (order, starts, depots) = (out.order.as_mut_ptr(), out.starts.as_mut_ptr(), out.depots.as_mut_ptr());
        read(|count| unsafe { tourcut_get_routes(self.0, a, order, b, starts, c, depots, count) })
    }

    pub fn routes(&self) -> Routes {
        let mut routes = Routes::untouched(self.count(TOURCUT_RESULT_ROUTE_COUNT));
        routes.order = vec![UNTOUCHED; self.count(TOURCUT_RESULT_ORDER_LENGTH)];
        let count = self.copy_routes(&mut routes).unwrap();
        routes.trimmed(count)
    }

    pub fn order(&self) -> Vec<i32> {
        self.int_array(TOURCUT_RESULT_ORDER, self.count(TOURCUT_RESULT_ORDER_LENGTH))
    }

    pub fn route_values(&self, key: i32) -> Vec<f64> {
        self.double_array(key, self.count(TOURCUT_RESULT_ROUTE_COUNT))
    }

    pub fn indexed(&self, key: i32, index: i32, values: &[f64]) -> i32 {
        unsafe { tourcut_set_indexed_array(self.0, key, index, len(values), values.as_ptr()) }
    }

    pub fn profile(&self, key: i32, profile: i32, m: i32, values: &[f64]) -> i32 {
        unsafe { tourcut_set_profile_matrix(self.0, key, profile, len(values).isqrt() - m, m, values.as_ptr()) }
    }

    pub fn set_plan(&self, plan: &Plan) -> i32 {
        let Plan { firsts, kinds, indices, starts, types, vehicles, locked } = plan;
        let (routes, visits, starts) = (len(firsts) - 1, len(kinds), or_null(starts));
        let [firsts, kinds, indices, types, vehicles, locked] =
            [firsts, kinds, indices, types, vehicles, locked].map(|ints| or_null(ints));
        unsafe { tourcut_set_plan(self.0, routes, visits, firsts, kinds, indices, starts, types, vehicles, locked) }
    }

    pub fn ids(&self, ids: &[i64]) -> i32 {
        unsafe { tourcut_set_int64_array(self.0, TOURCUT_ARRAY_CLIENT_IDS, len(ids), ids.as_ptr()) }
    }

    pub fn visit_ids(&self) -> Result<Vec<i64>, i32> {
        let mut ids = vec![0; self.count(TOURCUT_RESULT_VISIT_COUNT)];
        let status = unsafe { tourcut_get_int64_array(self.0, TOURCUT_RESULT_VISIT_IDS, len(&ids), ids.as_mut_ptr()) };
        if status == TOURCUT_OK { Ok(ids) } else { Err(status) }
    }

    pub fn set_plan_by_id(&self, plan: &Plan, ids: &[i64]) -> i32 {
        let Plan { firsts, kinds, starts, types, vehicles, locked, .. } = plan;
        let (routes, visits, ids, starts) = (len(firsts) - 1, len(kinds), ids.as_ptr(), or_null(starts));
        let [firsts, kinds, types, vehicles, locked] = [firsts, kinds, types, vehicles, locked].map(|it| or_null(it));
        unsafe { tourcut_set_plan_by_id(self.0, routes, visits, firsts, kinds, ids, starts, types, vehicles, locked) }
    }

    pub fn keep_plan(&self) -> i32 {
        unsafe { tourcut_keep_plan(self.0) }
    }

    /// The number of violations.
    pub fn check_plan(&self) -> Result<i32, i32> {
        read(|out| unsafe { tourcut_check_plan(self.0, out) })
    }

    pub fn quote(&self, client: i32) -> i32 {
        unsafe { tourcut_quote(self.0, client) }
    }

    pub fn count(&self, key: i32) -> usize {
        self.get_int(key).unwrap_or_else(|_| panic!("{}", self.error())) as usize
    }

    pub fn int_array(&self, key: i32, length: usize) -> Vec<i32> {
        let mut values = vec![UNTOUCHED; length];
        self.ok(unsafe { tourcut_get_int_array(self.0, key, len(&values), values.as_mut_ptr()) });
        values
    }

    pub fn double_array(&self, key: i32, length: usize) -> Vec<f64> {
        let mut values = vec![f64::NAN; length];
        self.ok(unsafe { tourcut_get_double_array(self.0, key, len(&values), values.as_mut_ptr()) });
        values
    }

    pub fn plan(&self) -> Plan {
        let [routes, visits] = [TOURCUT_RESULT_ROUTE_COUNT, TOURCUT_RESULT_VISIT_COUNT].map(|key| self.count(key));
        Plan {
            firsts: self.int_array(TOURCUT_RESULT_ROUTE_VISITS, routes + 1),
            kinds: self.int_array(TOURCUT_RESULT_VISIT_KINDS, visits),
            indices: self.int_array(TOURCUT_RESULT_VISIT_INDICES, visits),
            starts: self.double_array(TOURCUT_RESULT_VISIT_STARTS, visits),
            types: self.int_array(TOURCUT_RESULT_ROUTE_VEHICLE_TYPES, routes),
            vehicles: self.int_array(TOURCUT_RESULT_ROUTE_VEHICLES, routes),
            locked: Vec::new(),
        }
    }

    /// Its client, its reason and its text.
    pub fn unserved(&self, index: i32) -> Result<(i32, i32, String), i32> {
        let (mut reason, mut text) = (UNTOUCHED, [0; TOURCUT_TEXT_LENGTH as usize]);
        let chars = text.as_mut_ptr();
        let client = read(|out| unsafe { tourcut_get_unserved(self.0, index, out, &mut reason, len(&text), chars) })?;
        Ok((client, reason, unsafe { CStr::from_ptr(chars) }.to_str().unwrap().into()))
    }

    pub fn error_detail(&self, key: i32) -> Result<f64, i32> {
        read(|out| unsafe { tourcut_get_error_detail(self.0, key, out) })
    }

    pub fn violation_detail(&self, index: i32, key: i32) -> Result<f64, i32> {
        read(|out| unsafe { tourcut_get_violation_detail(self.0, index, key, out) })
    }

    /// Its kind, its route and its text.
    pub fn violation(&self, index: i32) -> Result<(i32, i32, String), i32> {
        let (mut route, mut text) = (UNTOUCHED, [0; TOURCUT_TEXT_LENGTH as usize]);
        let chars = text.as_mut_ptr();
        let kind = read(|kind| unsafe { tourcut_get_violation(self.0, index, kind, &mut route, len(&text), chars) })?;
        Ok((kind, route, unsafe { CStr::from_ptr(chars) }.to_str().unwrap().into()))
    }
}

/// One output of a call, which a failure must leave untouched.
pub fn read<T: From<i32> + PartialEq>(call: impl FnOnce(*mut T) -> i32) -> Result<T, i32> {
    let mut value = T::from(UNTOUCHED);
    let status = call(&mut value);
    assert!(status == TOURCUT_OK || (status < 0 && value == T::from(UNTOUCHED)), "status {status} with an output");
    if status == TOURCUT_OK { Ok(value) } else { Err(status) }
}
