! Routes from Fortran, with indices from 1. An array clients(dim, n) already has the layout that tourcut reads.

! The part of tourcut.h that this program needs.
module tourcut
  use, intrinsic :: iso_c_binding
  implicit none

  integer(c_int32_t), parameter :: TOURCUT_OPTION_CAPACITY = 101
  integer(c_int32_t), parameter :: TOURCUT_OPTION_INDEX_BASE = 201
  integer(c_int32_t), parameter :: TOURCUT_ARRAY_DEMANDS = 301
  integer(c_int32_t), parameter :: TOURCUT_RESULT_COST = 1001

  interface
    type(c_ptr) function tourcut_solver_new() bind(c)
      import
    end function

    integer(c_int32_t) function tourcut_solver_free(solver) bind(c)
      import
      type(c_ptr), value :: solver
    end function

    type(c_ptr) function tourcut_last_error(solver) bind(c)
      import
      type(c_ptr), value :: solver
    end function

    integer(c_int32_t) function tourcut_set_points(solver, dim, n, clients, m, depots) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int32_t), value :: dim, n, m
      real(c_double), intent(in) :: clients(*), depots(*)
    end function

    integer(c_int32_t) function tourcut_set_double_array(solver, key, length, values) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int32_t), value :: key, length
      real(c_double), intent(in) :: values(*)
    end function

    integer(c_int32_t) function tourcut_set_int(solver, key, number) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int32_t), value :: key
      integer(c_int64_t), value :: number
    end function

    integer(c_int32_t) function tourcut_solve(solver) bind(c)
      import
      type(c_ptr), value :: solver
    end function

    integer(c_int32_t) function tourcut_get_double(solver, key, number) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int32_t), value :: key
      real(c_double), intent(out) :: number
    end function

    integer(c_int32_t) function tourcut_get_routes(solver, order_length, order, route_start_length, route_start, &
                                                   route_depots_length, route_depots, n_routes) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int32_t), value :: order_length, route_start_length, route_depots_length
      integer(c_int32_t), intent(out) :: order(*), route_start(*), route_depots(*), n_routes
    end function

    integer(c_size_t) function strlen(text) bind(c)
      import
      type(c_ptr), value :: text
    end function
  end interface
end module

program from_fortran
  use, intrinsic :: iso_fortran_env, only: error_unit
  use tourcut
  implicit none

  integer(c_int32_t), parameter :: n = 6
  real(c_double), parameter :: depot(2) = [0, 0]
  real(c_double), parameter :: clients(2, n) = reshape([0, 3, 4, 3, -3, 0, -3, -4, 0, -6, 8, -6], [2, n])
  real(c_double), parameter :: demands(n) = [4, 6, 5, 5, 3, 7]
  integer(c_int32_t) :: order(n), route_start(n + 1), route_depots(2, n), n_routes, k
  real(c_double) :: cost
  type(c_ptr) :: solver

  solver = tourcut_solver_new()
  call check(tourcut_set_int(solver, TOURCUT_OPTION_INDEX_BASE, 1_c_int64_t))
  call check(tourcut_set_int(solver, TOURCUT_OPTION_CAPACITY, 10_c_int64_t))
  call check(tourcut_set_points(solver, 2, n, clients, 1, depot))
  call check(tourcut_set_double_array(solver, TOURCUT_ARRAY_DEMANDS, n, demands))
  call check(tourcut_solve(solver))
  call check(tourcut_get_routes(solver, n, order, n + 1, route_start, 2 * n, route_depots, n_routes))
  call check(tourcut_get_double(solver, TOURCUT_RESULT_COST, cost))
  call check(tourcut_solver_free(solver))

  do k = 1, n_routes
    print '("route from depot ", i0, ":", *(1x, i0))', route_depots(1, k), order(route_start(k):route_start(k + 1) - 1)
  end do
  print '("cost ", f0.1)', cost

contains

  subroutine check(status)
    integer(c_int32_t), intent(in) :: status
    character(kind=c_char), pointer :: message(:)
    if (status >= 0) return
    call c_f_pointer(tourcut_last_error(solver), message, [strlen(tourcut_last_error(solver))])
    write (error_unit, '("tourcut: ", *(a))') message
    error stop 1
  end subroutine
end program
